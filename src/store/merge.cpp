#include "adsweep/store/merge.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <unordered_set>

#include "adsweep/base/text.hpp"
#include "archive.hpp"

namespace adsweep::store {
namespace {

using hdf5::check;
using hdf5::Handle;
using Entries = std::vector<Catalogue::Entry>;

/// Tasks that a rank holds in memory and writes at once: about 10 MB.
constexpr std::size_t block_size = 256;

std::string encode(const Entries& entries) {
  std::string bytes;
  for (const auto& [task, name, has_file] : entries) {
    bytes += fmt::format("{}{:c}{:d}{}{:c}", sweep::to_string(task.id),
                         'a' + static_cast<int>(task.cause), has_file, name, 0);
  }
  return bytes;
}

/// This rank's consecutive share of `count` encoded entries.
Entries decode_share(std::string_view bytes, const Team& team) {
  const auto count = static_cast<std::size_t>(std::count(bytes.begin(), bytes.end(), '\0'));
  const std::size_t first = count * team.rank() / team.size();
  const std::size_t last = count * (team.rank() + 1) / team.size();
  Entries entries;
  for (std::size_t i = 0; i < last; ++i) {
    const std::string_view entry = bytes.substr(0, bytes.find('\0'));
    bytes.remove_prefix(entry.size() + 1);
    if (i < first) continue;
    entries.push_back({{sweep::parse_id(entry.substr(0, 16)).value_or(0),
                        static_cast<tuning::Cause>(entry[16] - 'a')},
                       std::string(entry.substr(18)),
                       entry[17] == '1'});
  }
  return entries;
}

/// The shape of the whole file, and this rank's place in it.
struct Plan {
  Shape shape;
  Extents start{};
  std::size_t rounds = 0;
};

Plan agree_on_plan(const Team& team, Shape own) {
  const auto each_width = [](Shape& shape, const auto& visit) {
    for (Compound& type : shape.types) {
      for (auto& member : type.members()) visit(member.size);
    }
  };
  std::vector<std::int64_t> numbers(own.lengths.begin(), own.lengths.end());
  each_width(own, [&](std::size_t width) { numbers.push_back(static_cast<std::int64_t>(width)); });
  Plan plan;
  const auto parts = team.gather(to_bytes(numbers));
  for (int rank = 0; rank < team.size(); ++rank) {
    if (rank == team.rank()) plan.start = plan.shape.lengths;
    const auto theirs = from_bytes<std::int64_t>(parts[rank]);
    auto next = theirs.begin();
    for (auto& length : plan.shape.lengths) length += *next++;
    each_width(plan.shape,
               [&](std::size_t& width) { width = std::max<std::size_t>(width, *next++); });
    plan.rounds = std::max(plan.rounds, (theirs[0] + block_size - 1) / block_size);
  }
  return plan;
}

/// MPI-IO reports a full disk late and badly, so the room is tried first.
void expect_room(const Path& path, const Path& final_name, std::uint64_t bytes) {
  constexpr std::uint64_t metadata = 1U << 15U;
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666));
  if (!file) throw file_error("write", final_name, errno);
  const int error =
      ::fallocate(file.get(), 0, 0, static_cast<off_t>(bytes + metadata)) == 0 ? 0 : errno;
  ::unlink(path.c_str());
  if (error == ENOSPC || error == EDQUOT || error == EFBIG)
    throw file_error("write", final_name, error);
}

/// Open MPI's file components stumble over long paths and over colons, so the file is opened by
/// its bare name.
Handle create_file(const Team& team, const Path& path) {
  const Handle access = hdf5::access_list();
  if (!team.has_mpi()) return Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
  check(H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL));
  const Descriptor home(::open(".", O_PATH | O_CLOEXEC));
  const bool moved = home && ::chdir(path.parent_path().c_str()) == 0;
  const hid_t file =
      H5Fcreate((moved ? path.filename() : path).c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
  if (moved && ::fchdir(home.get()) != 0)
    throw file_error("return to", "the working folder", errno);
  return Handle(file);
}

/// What a rank wrote in one round.
struct Block {
  Extents from, to;
  std::uint64_t hash;
};

std::vector<Block> write_file(const Team& team, Archive& archive, Entries& entries,
                              const Plan& plan, const Path& path, const std::string& sweep,
                              const std::function<void()>& poll) {
  Handle file;
  std::optional<Tables> tables;
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  if (team.has_mpi()) check(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
  team.together([&] {
    file = create_file(team, path);
    tables.emplace(file, plan.shape);
    hdf5::write_attribute(file, "sweep", sweep);
  });
  std::vector<Block> blocks;
  Extents position = plan.start;
  for (std::size_t round = 0; round < plan.rounds; ++round) {
    std::vector<Record> records;
    team.together([&] {
      if (poll) poll();
      for (std::size_t i = round * block_size;
           i < std::min(entries.size(), (round + 1) * block_size); ++i) {
        records.push_back(archive.require(entries[i], Detail::everything));
      }
    });
    team.together([&] {
      const Extents from = position;
      const std::uint64_t hash = tables->write(records, position, transfer);
      blocks.push_back({from, position, hash});
    });
  }
  team.together([&] {
    tables.reset();
    file.close();
  });
  return blocks;
}

/// An earlier results.h5 is replaced only if the new one, or a task file, holds each of its rows.
void keep_what_is_unique(const Folder& folder, const Catalogue& catalogue, const Notify& notify) {
  if (!std::filesystem::is_regular_file(folder.merged_file())) return;
  std::unordered_set<sweep::TaskId> carried;
  for (const auto& entry : catalogue.entries) carried.insert(entry.task.id);
  const Listing listing = folder.list();
  std::string reason;
  try {
    MergedFile(folder.merged_file())
        .for_each_row([&](std::int64_t /*position*/, const Record& row) {
          if (carried.contains(row.id)) return;
          if (const StoredTask* task = find(listing, row.id)) return folder.verify(*task);
          reason = "it holds tasks that have no file";
        });
  } catch (const DamagedFile& damage) {
    reason = damage.what();
  }
  if (reason.empty()) return;
  notify(fmt::format("the old results.h5 is kept as {}, since {}",
                     printable(folder.set_aside(folder.merged_file(), "earlier").string()),
                     reason));
}

std::size_t merge_into(const Path& target, const Team& team, const Folder& folder,
                       const Notify& notify, const std::function<void()>& poll) {
  Catalogue catalogue;
  team.together([&] {
    if (team.leads()) catalogue = Archive(folder, notify).catalogue();
  });
  Entries entries = decode_share(team.broadcast(encode(catalogue.entries)), team);
  const std::string sweep = team.broadcast(catalogue.sweep);
  const Path temporary = target.parent_path() / team.broadcast(temporary_name(target).filename());

  Shape shape;
  std::string damage;
  Archive archive(folder, [&](const std::string& message) {
    damage.append(damage.empty() ? "" : "\n").append(message);
  });
  team.together([&] {
    Entries whole;
    for (Catalogue::Entry& entry : entries) {
      if (poll) poll();
      if (const auto record = archive.load(entry, Detail::everything)) {
        shape.include(*record);
        whole.push_back(std::move(entry));
      }
    }
    entries = std::move(whole);
  });
  for (const std::string& message : team.gather(damage)) {
    if (team.leads() && !message.empty()) notify(message);
  }
  const Plan plan = agree_on_plan(team, shape);

  try {
    team.together([&] {
      if (team.leads()) expect_room(temporary, target, plan.shape.bytes() + sweep.size());
    });
    const std::vector<Block> blocks =
        write_file(team, archive, entries, plan, temporary, sweep, poll);
    team.together([&] {
      MergedFile written(temporary);
      for (const Block& block : blocks) {
        if (written.read_back(block.from, block.to) != block.hash) {
          throw SystemError("the file does not hold what was written; the disk may be full");
        }
      }
    });
    team.together([&] {
      if (!team.leads()) return;
      if (target == folder.merged_file()) keep_what_is_unique(folder, catalogue, notify);
      publish(temporary, target);
    });
  } catch (const Stopped&) {
    ::unlink(temporary.c_str());
    throw;
  } catch (const SystemError& error) {
    ::unlink(temporary.c_str());
    throw SystemError(fmt::format(
        "the merge into {} failed: {}. Every task file is intact, and table and series read "
        "those. Without mpirun or srun, merge needs neither MPI-IO nor locks",
        target.filename().string(), error.what()));
  }
  return plan.shape.lengths[0];
}

}  // namespace

std::size_t merge(const Team& team, const Folder& folder, const Notify& notify,
                  const std::function<void()>& poll) {
  return merge_into(folder.merged_file(), team, folder, notify, poll);
}

void write_snapshot(const Folder& folder, const Path& path, const Notify& notify) {
  merge_into(path, Team(), folder, notify, {});
}

bool is_merged(const Folder& folder, std::size_t tasks) {
  namespace fs = std::filesystem;
  std::error_code error;
  const auto merged = fs::last_write_time(folder.merged_file(), error);
  if (error) return false;
  bool current = fs::last_write_time(folder.state_file("manifest"), error) <= merged;
  for (const auto& entry : fs::directory_iterator(folder.root() / "tasks", error)) {
    current = current && entry.last_write_time(error) <= merged;
  }
  try {
    // A copy of the folder has new times, in any order.
    return current && std::cmp_greater_equal(MergedFile(folder.merged_file()).rows(), tasks);
  } catch (const DamagedFile&) {
    return false;
  }
}

}  // namespace adsweep::store
