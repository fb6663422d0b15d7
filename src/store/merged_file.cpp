#include "merged_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "hdf5/results_file.hpp"

namespace adsweep::store {
namespace {

using hdf5::check;
using hdf5::Handle;
using parallel::Team;

/// The tasks that a rank writes at once, which are some tens of megabytes at most.
constexpr std::size_t block_size = 256;
/// More than HDF5 needs for the headers of the tables.
constexpr std::uint64_t metadata_bytes = 1U << 15U;

/// Returns 0, or the errno of the failure.
int reserve(const Path& path, std::uint64_t bytes) {
  const Descriptor file = open_file(path, O_WRONLY | O_CREAT);
  if (!file) return errno;
  return ::fallocate(file.get(), FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(bytes)) == 0 ? 0
                                                                                         : errno;
}

void each_width(Shape& shape, const auto& visit) {
  for (Compound& type : shape.types) {
    for (auto& member : type.members()) visit(member.size);
  }
}

}  // namespace

bool suits_mpi_io(const Team& team, const Path& path) {
  const Path probe = path.parent_path() / team.broadcast(temporary_name(path).filename());
  bool suits = !team.broadcast(team.leads() && reserve(probe, 1) == 0 ? "yes" : "").empty();
  if (suits) {
    const Descriptor file = open_file(probe, O_RDWR);
    struct flock lock {};
    lock.l_type = F_RDLCK;
    suits = file && ::fcntl(file.get(), F_SETLK, &lock) == 0 && ::fsync(file.get()) == 0;
  }
  const std::vector<std::string> answers = team.gather(suits ? "yes" : "");
  if (team.leads()) ::unlink(probe.c_str());
  return std::find(answers.begin(), answers.end(), "") == answers.end();
}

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

// Rank 0 alone writes all the metadata, before the others open the file. If one rank fails to write
// metadata, parallel HDF5 leaves the rest waiting for ever.
void MergedFile::create(const std::map<std::string, std::string>& attributes) const {
  std::uint64_t bytes = shape_.bytes() + metadata_bytes;
  for (const auto& attribute : attributes) bytes += attribute.second.size();
  const auto expect_room = [&](std::uint64_t size) {
    const int error = reserve(temporary_, size);
    if (error == ENOSPC || error == EDQUOT || error == EFBIG)
      throw file_error("write", target_, error);
  };
  // Creating the file gives the room back, so it is tried before and held after.
  expect_room(bytes);
  ::unlink(temporary_.c_str());
  Handle file(H5Fcreate(temporary_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, hdf5::access_list()));
  for (const auto& [name, text] : attributes) hdf5::write_attribute(file, name.c_str(), text);
  create_tables(file, shape_);
  file.close();
  expect_room(std::filesystem::file_size(temporary_));
  sync_file(temporary_);
}

Handle MergedFile::open() const {
  const Handle access = hdf5::access_list();
  if (team_.size() == 1) return Handle(H5Fopen(temporary_.c_str(), H5F_ACC_RDWR, access));
  check(H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL));
  // Open MPI's file components stumble over long paths and over colons, so the file is opened by
  // its bare name.
  const Descriptor home(::open(".", O_PATH | O_CLOEXEC));
  const bool moved = home && ::chdir(temporary_.parent_path().c_str()) == 0;
  const Path name = moved ? temporary_.filename() : temporary_;
  const hid_t file = H5Fopen(name.c_str(), H5F_ACC_RDWR, access);
  if (moved && ::fchdir(home.get()) != 0)
    throw file_error("return to", "the working folder", errno);
  return Handle(file);
}

// The transfers are independent. After a collective one has failed, ROMIO tells only some ranks and
// leaves the others waiting; and each rank's blocks are large and contiguous anyway.
std::vector<MergedFile::Block> MergedFile::write_own_part(TableWriter& tables,
                                                          const Source& source) const {
  std::vector<Block> blocks;
  std::vector<Record> records;
  Extents position = start_;
  const auto write_block = [&] {
    const Extents from = position;
    const std::uint64_t hash = tables.write(records, position);
    blocks.push_back({from, position, hash});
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

void MergedFile::write(const std::map<std::string, std::string>& attributes, const Source& source) {
  team_.together([&] {
    if (team_.leads()) create(attributes);
  });
  std::vector<Block> blocks;
  {
    Handle file;
    std::optional<TableWriter> tables;
    team_.together([&] { file = open(); });
    team_.together([&] { tables.emplace(file, shape_); });
    team_.together([&] { blocks = write_own_part(*tables, source); });
    team_.together([&] { tables->close(); });
    team_.together([&] { file.close(); });
  }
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
