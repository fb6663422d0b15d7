#include "merged_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "adsweep/base/hash.hpp"
#include "hdf5/results_file.hpp"
#include "hdf5/tables.hpp"
#include "shared_file.hpp"

namespace adsweep::store {
namespace {

using hdf5::Handle;
using parallel::Team;

/// A rank writes this many tasks at once. They take some tens of megabytes at most.
constexpr std::size_t block_size = 256;
/// More than HDF5 needs for the headers of the tables.
constexpr std::uint64_t metadata_bytes = 1U << 14U;
/// HDF5 keeps an attribute of up to this size among the headers.
constexpr std::size_t largest_header = 1U << 16U;

/// Finds a full disk before the work rather than after it, where the file system can reserve room.
void reserve(const Path& path, const Path& final_name, std::uint64_t bytes) {
  const Descriptor file = open_file(path, O_WRONLY | O_CREAT);
  if (!file || (::fallocate(file.get(), 0, 0, static_cast<off_t>(bytes)) != 0 &&
                (errno == ENOSPC || errno == EDQUOT || errno == EFBIG))) {
    throw file_error("write", final_name, errno);
  }
}

void each_width(Shape& shape, const auto& visit) {
  for (Compound& type : shape.types) {
    for (auto& member : type.members()) visit(member.size);
  }
}

/// A target that is itself temporary is written in place, so that its owner's clean-up covers it.
Path name_while_written(const Team& team, const Path& target) {
  if (is_temporary(target.filename().string())) return target;
  return target.parent_path() / team.broadcast(temporary_name(target).filename());
}

std::vector<std::int64_t> sum_over_ranks(const Team& team, const std::vector<std::int64_t>& own) {
  std::vector<std::int64_t> sums(own.size());
  for (const std::string& part : team.gather(parallel::to_bytes(own))) {
    const auto theirs = parallel::from_bytes<std::int64_t>(part);
    std::transform(sums.begin(), sums.end(), theirs.begin(), sums.begin(), std::plus());
  }
  return sums;
}

}  // namespace

MergedFile::MergedFile(const Team& team, Path target, const Census& own)
    : team_(team), target_(std::move(target)), temporary_(name_while_written(team, target_)) {
  Shape part = own.shape(sum_over_ranks(team, own.totals()));
  std::vector<std::int64_t> numbers(part.lengths.begin(), part.lengths.end());
  each_width(part, [&](std::size_t width) { numbers.push_back(static_cast<std::int64_t>(width)); });
  const auto parts = team.gather(parallel::to_bytes(numbers));
  for (int rank = 0; rank < team.size(); ++rank) {
    if (rank == team.rank()) start_ = shape_.lengths;
    const auto theirs = parallel::from_bytes<std::int64_t>(parts[rank]);
    auto next = theirs.begin();
    for (auto& length : shape_.lengths) length += *next++;
    each_width(shape_, [&](std::size_t& width) { width = std::max<std::size_t>(width, *next++); });
    if (rank == team.rank()) end_ = shape_.lengths;
  }
}

MergedFile::~MergedFile() {
  if (team_.leads() && temporary_ != target_) ::unlink(temporary_.c_str());
}

void MergedFile::lay_out(const std::map<std::string, std::string>& attributes) const {
  std::uint64_t headers = metadata_bytes, rest = 0;
  for (const auto& [name, text] : attributes) {
    headers += std::min(text.size(), largest_header);
    rest += text.size();
  }
  for (std::size_t i = 0; i < table_names.size(); ++i) rest += shape_.bytes(i);
  // All headers lie in one block at the start, where they outlast a file that is cut short.
  const Handle access = hdf5::access_list();
  hdf5::check(H5Pset_meta_block_size(access, headers));
  // H5Fcreate truncates the file, which frees any reserved room. So the room is reserved once
  // before it, to see that HDF5 will not meet a full disk, and again after it.
  reserve(temporary_, target_, headers + rest);
  ::unlink(temporary_.c_str());
  Handle file(H5Fcreate(temporary_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
  for (const auto& [name, text] : attributes) hdf5::write_attribute(file, name.c_str(), text);
  create_tables(file, shape_);
  file.close();
  reserve(temporary_, target_, std::filesystem::file_size(temporary_));
}

std::vector<MergedFile::Written> MergedFile::write_own_part(hid_t file,
                                                            const Source& source) const {
  const Tables tables(file, shape_);
  std::vector<Written> blocks;
  std::vector<Record> records;
  Extents position = start_;
  const auto write_block = [&] {
    const Block block = pack(shape_, records, position);
    tables.write(block);
    blocks.push_back({block.from, block.to, 0});
    for (const std::string& bytes : block.bytes)
      blocks.back().hash = hash(bytes, blocks.back().hash);
    position = block.to;
    records.clear();
  };
  source([&](Record record) {
    records.push_back(std::move(record));
    if (records.size() == block_size) write_block();
  });
  write_block();
  if (position != end_) throw SystemError("a result changed while it was stored");
  return blocks;
}

void MergedFile::read_back(const std::vector<Written>& blocks) const {
  ResultsFile file(temporary_);
  for (const Written& block : blocks) {
    if (file.read_back(block.from, block.to) == block.hash) continue;
    throw SystemError(fmt::format(
        "the file system lost a write without an error: rows {} to {} read back otherwise",
        block.from[rows_table] + 1, block.to[rows_table]));
  }
}

void MergedFile::write(const std::map<std::string, std::string>& attributes, const Source& source) {
  team_.together([&] {
    if (team_.leads()) lay_out(attributes);
  });
  std::vector<Written> blocks;
  write_on_all_ranks(team_, temporary_, target_,
                     [&](hid_t file) { blocks = write_own_part(file, source); });
  team_.together([&] { read_back(blocks); });
}

void MergedFile::publish() { adsweep::publish(temporary_, target_); }

}  // namespace adsweep::store
