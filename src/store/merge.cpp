#include "adsweep/store/merge.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "merged_file.hpp"

namespace adsweep::store {
namespace {

using hdf5::check;
using hdf5::Handle;
using Entries = std::vector<Catalogue::Entry>;

/// Tasks that a rank holds in memory and writes at once: about 10 MB.
constexpr std::size_t block_size = 256;

std::string encode(const Entries& entries) {
  std::string bytes;
  for (const auto& [task, name] : entries) {
    bytes += fmt::format("{}{:c}{}{:c}", sweep::to_string(task.id),
                         'a' + static_cast<int>(task.cause), name, 0);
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
                       std::string(entry.substr(17))});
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

std::vector<Block> write_file(const Team& team, const Folder& folder, const Entries& entries,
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
        records.push_back(load(folder, entries[i], Detail::everything));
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

/// An earlier results.h5 is replaced only if task files hold all that it holds.
void keep_what_is_unique(const Folder& folder, const Notify& notify) {
  if (!std::filesystem::is_regular_file(folder.merged_file())) return;
  const Listing listing = folder.list();
  std::string reason;
  try {
    MergedFile(folder.merged_file())
        .for_each_row([&](std::int64_t /*position*/, const Record& row) {
          if (find(listing, row.id) == nullptr)
            reason = "the old results.h5 holds tasks that have no file";
        });
  } catch (const DamagedFile& damage) {
    reason = damage.what();
  }
  if (reason.empty()) return;
  notify(fmt::format("{}; it is kept as {}", reason,
                     printable(folder.set_aside(folder.merged_file(), "earlier").string())));
}

std::size_t merge_into(const Path& target, const Team& team, const Folder& folder,
                       const Notify& notify, const std::function<void()>& poll) {
  Catalogue catalogue;
  team.together([&] {
    if (team.leads()) catalogue = make_catalogue(folder, notify);
  });
  Entries entries = decode_share(team.broadcast(encode(catalogue.stored)), team);
  const std::string sweep = team.broadcast(catalogue.sweep);
  const Path temporary = target.parent_path() / team.broadcast(temporary_name(target).filename());

  Shape shape;
  std::string damage;
  team.together([&] {
    std::erase_if(entries, [&](const Catalogue::Entry& entry) {
      if (poll) poll();
      try {
        shape.include(load(folder, entry, Detail::everything));
        return false;
      } catch (const DamagedFile& error) {
        damage += fmt::format("{}{}; it is left out", damage.empty() ? "" : "\n", error.what());
        return true;
      }
    });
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
        write_file(team, folder, entries, plan, temporary, sweep, poll);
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
      if (target == folder.merged_file()) keep_what_is_unique(folder, notify);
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

bool is_merged(const Folder& folder) {
  namespace fs = std::filesystem;
  std::error_code error;
  const auto merged = fs::last_write_time(folder.merged_file(), error);
  if (error) return false;
  bool current = fs::last_write_time(folder.state_file("manifest"), error) <= merged;
  for (const auto& entry : fs::directory_iterator(folder.root() / "tasks", error)) {
    current = current && entry.last_write_time(error) <= merged;
  }
  return current;
}

}  // namespace adsweep::store
