#include "merged_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "adsweep/base/hash.hpp"
#include "hdf5/results_file.hpp"

namespace adsweep::store {
namespace {

using hdf5::Handle;
using parallel::Team;

/// A rank writes this many tasks at once. They take some tens of megabytes at most.
constexpr std::size_t block_size = 256;
/// More than HDF5 needs for the headers of the tables.
constexpr std::uint64_t metadata_bytes = 1U << 15U;

/// Finds a full disk before the work rather than after it, where the file system can reserve room.
void reserve(const Path& path, const Path& final_name, std::uint64_t bytes) {
  const Descriptor file = open_file(path, O_WRONLY | O_CREAT);
  if (!file || (::fallocate(file.get(), 0, 0, static_cast<off_t>(bytes)) != 0 &&
                (errno == ENOSPC || errno == EDQUOT || errno == EFBIG))) {
    throw file_error("write", final_name, errno);
  }
}

void write_at(const Descriptor& file, const Path& final_name, std::string_view bytes,
              std::size_t offset) {
  for (int attempt = 0; !bytes.empty();) {
    const ssize_t written =
        ::pwrite(file.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && !may_pass(errno, attempt++)) throw file_error("write", final_name, errno);
    if (written < 0) continue;
    bytes.remove_prefix(written);
    offset += written;
  }
}

void each_width(Shape& shape, const auto& visit) {
  for (Compound& type : shape.types) {
    for (auto& member : type.members()) visit(member.size);
  }
}

}  // namespace

MergedFile::MergedFile(const Team& team, Path target, Shape own)
    : team_(team),
      target_(std::move(target)),
      temporary_(target_.parent_path() / team.broadcast(temporary_name(target_).filename())) {
  std::vector<std::int64_t> numbers(own.lengths.begin(), own.lengths.end());
  each_width(own, [&](std::size_t width) { numbers.push_back(static_cast<std::int64_t>(width)); });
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
  if (team_.leads()) ::unlink(temporary_.c_str());
}

Extents MergedFile::lay_out(const std::map<std::string, std::string>& attributes) const {
  std::uint64_t bytes = shape_.bytes() + metadata_bytes;
  for (const auto& attribute : attributes) bytes += attribute.second.size();
  // H5Fcreate truncates the file, which frees any reserved room. So the room is reserved once
  // before it, to see that HDF5 will not meet a full disk, and again after it.
  reserve(temporary_, target_, bytes);
  ::unlink(temporary_.c_str());
  Handle file(H5Fcreate(temporary_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, hdf5::access_list()));
  for (const auto& [name, text] : attributes) hdf5::write_attribute(file, name.c_str(), text);
  const Extents offsets = create_tables(file, shape_);
  file.close();
  reserve(temporary_, target_, std::filesystem::file_size(temporary_));
  return offsets;
}

std::vector<MergedFile::Block> MergedFile::write_own_part(const Extents& offsets,
                                                          const Source& source) const {
  const Descriptor file = open_file(temporary_, O_WRONLY);
  if (!file) throw file_error("write", target_, errno);
  std::vector<Block> blocks;
  std::vector<Record> records;
  Extents position = start_;
  const auto write_block = [&] {
    Block block{position, {}, 0};
    const auto tables = pack(shape_, records, position);
    for (std::size_t i = 0; i < tables.size(); ++i) {
      write_at(file, target_, tables[i], offsets[i] + block.from[i] * shape_.types[i].size());
      block.hash = hash(tables[i], block.hash);
    }
    block.to = position;
    blocks.push_back(block);
    records.clear();
  };
  source([&](Record record) {
    records.push_back(std::move(record));
    if (records.size() == block_size) write_block();
  });
  write_block();
  if (position != end_) throw SystemError("a result changed while it was stored");
  // A network file system may report a full disk only now.
  if (::fsync(file.get()) != 0 && errno != EINVAL && errno != ENOTSUP)
    throw file_error("write", target_, errno);
  return blocks;
}

void MergedFile::write(const std::map<std::string, std::string>& attributes, const Source& source) {
  std::vector<Extents> offsets;
  team_.together([&] {
    if (team_.leads()) offsets.push_back(lay_out(attributes));
  });
  offsets = parallel::from_bytes<Extents>(team_.broadcast(parallel::to_bytes(offsets)));
  std::vector<Block> blocks;
  team_.together([&] { blocks = write_own_part(offsets.at(0), source); });
  team_.together([&] {
    ResultsFile written(temporary_);
    for (const Block& block : blocks) {
      if (written.read_back(block.from, block.to) != block.hash) {
        throw SystemError("the file does not hold what was written; the disk may be full");
      }
    }
  });
}

void MergedFile::publish() { adsweep::publish(temporary_, target_); }

}  // namespace adsweep::store
