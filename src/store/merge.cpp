#include "adsweep/store/merge.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "hdf5/results_file.hpp"
#include "merged_file.hpp"
#include "shares.hpp"

namespace adsweep::store {
namespace {

using parallel::Team;

/// Gives each record the name that the sweep now has for its task.
class Names {
 public:
  explicit Names(const std::string& sweep_file) {
    if (!sweep_file.empty()) sweep_ = sweep::parse_sweep(sweep_file, "sweep.json").sweep;
  }
  void apply(Record& record, const Copy& copy) const {
    if (sweep_) record.name = sweep_->family_of(copy.index).name;
  }

 private:
  std::optional<sweep::Sweep> sweep_;
};

/// The names of the batches whose tasks will all be in the new file, one to a line.
std::string batches_held(const Inventory& inventory, const std::vector<sweep::TaskId>& carried) {
  std::vector<std::string> names = inventory.files().batches;
  const auto strike = [&](const Copy& copy) {
    if (copy.file >= Copy::first_batch) names[copy.file - Copy::first_batch].clear();
  };
  for (const Copy& copy : inventory.damaged_files()) strike(copy);
  for (const Copy& copy : inventory.all_copies()) {
    if (!std::binary_search(carried.begin(), carried.end(), copy.id)) strike(copy);
  }
  std::erase(names, "");
  return join(names, "\n");
}

/// The tasks that damage keeps out of the new file, one to a line.
std::string tasks_lost(const Inventory& inventory, const std::vector<sweep::TaskId>& carried) {
  std::string lines;
  for (const sweep::TaskId id : inventory.lost()) lines += sweep::to_string(id) + '\n';
  for (const sweep::TaskId id : inventory.tasks()) {
    if (!inventory.copies(id).empty() && !std::binary_search(carried.begin(), carried.end(), id))
      lines += sweep::to_string(id) + '\n';
  }
  return lines;
}

/// What the merge has seen, so that other programs can tell when results.h5 is out of date. Each
/// line names a file, with its CRC-32 if the name may be used again for other contents.
std::string sources_seen(const Inventory& inventory) {
  const Files& files = inventory.files();
  std::string lines;
  if (inventory.manifest())
    lines = fmt::format("sweep.json {}\n", crc(inventory.manifest()->sweep));
  for (const std::string& name : files.batches) lines += name + '\n';
  for (const std::span<const Copy> copies : {inventory.all_copies(), {inventory.damaged_files()}}) {
    for (const Copy& copy : copies) {
      if (copy.file != Copy::own_file) continue;
      const Path path = files.path_of(copy);
      lines += path.filename().string();
      if (copy.cause != tuning::Cause::none)
        lines += fmt::format(" {}", crc(read_bytes(path).value_or("")));
      lines += '\n';
    }
  }
  return lines;
}

/// Whether some row of the old results.h5 is neither carried over nor whole in a task file.
bool holds_last_copy(const Inventory& inventory, const std::vector<sweep::TaskId>& carried) {
  std::vector<Copy> stand_ins;
  for (const Copy& row : inventory.all_copies()) {
    if (row.file != Copy::merged || std::binary_search(carried.begin(), carried.end(), row.id))
      continue;
    const Copy& best = inventory.copies(row.id).front();
    if (best.file == Copy::merged) return true;
    stand_ins.push_back(best);
  }
  std::sort(stand_ins.begin(), stand_ins.end(),
            [](const Copy& a, const Copy& b) { return a.file < b.file; });
  bool lost = false;
  Reader(inventory.files(), {})
      .for_each(stand_ins, Detail::everything,
                [&](const std::optional<Record>& record, const Copy& /*copy*/) {
                  lost = lost || !record;
                });
  return lost;
}

/// Copies the old results.h5 to earlier/ if it is damaged, or holds the last copy of a task. It is
/// not moved, since a kill could then leave the folder without a results.h5.
void keep_what_is_unique(const Inventory& inventory, const std::vector<sweep::TaskId>& carried,
                         const Notify& notify) {
  const bool damaged = inventory.merged_is_damaged();
  if (!damaged && !holds_last_copy(inventory, carried)) return;
  const Folder& folder = inventory.files().folder;
  tell(notify, fmt::format("the old results.h5 is kept as {}, since {}",
                           printable(folder.keep_copy(folder.merged_file(), "earlier").string()),
                           damaged ? "it is damaged" : "it holds tasks that have no other copy"));
}

/// Reads this rank's share to find the size of its part of the file. Only the first undamaged copy
/// of each task stays in the share.
Census measure(Share& share, const Names& names, const Notify& notify,
               const std::function<void()>& poll) {
  Census census;
  std::vector<Copy> whole;
  Reader(share.files, notify)
      .for_each(share.copies, Detail::everything,
                [&](std::optional<Record> record, const Copy& copy) {
                  if (poll) poll();
                  if (!record) return;
                  names.apply(*record, copy);
                  census.include(*record);
                  whole.push_back(copy);
                });
  share.copies = std::move(whole);
  return census;
}

/// On rank 0, returns the ids of the tasks in the shares of all ranks, sorted.
std::vector<sweep::TaskId> gather_ids(const Team& team, const Share& share) {
  std::vector<sweep::TaskId> ids(share.copies.size());
  std::transform(share.copies.begin(), share.copies.end(), ids.begin(),
                 [](const Copy& copy) { return copy.id; });
  const std::string all = join(team.gather(parallel::to_bytes(ids)), "");
  ids = parallel::from_bytes<sweep::TaskId>(team.leads() ? all : "");
  std::sort(ids.begin(), ids.end());
  return ids;
}

/// Writes the merged file on these ranks, and returns its number of rows. Only rank 0 has the
/// inventory.
std::size_t write(const Team& team, const Folder& folder, const std::optional<Inventory>& inventory,
                  const Path& target, const Notify& notify, const std::function<void()>& poll) {
  std::vector<Copy> selection;
  for (std::size_t i = 0; inventory && i < inventory->tasks().size(); ++i) {
    inventory->select(i, false, selection);
  }
  Share share = deal(team, inventory ? inventory->files() : Files{folder}, std::move(selection));
  const std::string sweep_file =
      team.broadcast(inventory && inventory->manifest() ? inventory->manifest()->sweep : "");

  std::optional<Names> names;
  Census census;
  Messages messages;
  team.together(
      [&] { census = measure(share, names.emplace(sweep_file), messages.collector(), poll); });
  messages.deliver(team, notify);
  const std::vector<sweep::TaskId> carried = gather_ids(team, share);

  std::map<std::string, std::string> attributes;
  team.together([&] {
    if (!inventory) return;
    attributes = {{"sweep", inventory->sweep_text()},
                  {"batches", batches_held(*inventory, carried)},
                  {"lost", tasks_lost(*inventory, carried)},
                  {"sources", sources_seen(*inventory)}};
  });

  MergedFile file(team, target, census);
  file.write(attributes, [&](const std::function<void(Record)>& add) {
    Reader(share.files, {})
        .for_each(share.copies, Detail::everything,
                  [&](std::optional<Record> record, const Copy& copy) {
                    if (poll) poll();
                    if (!record) {
                      throw SystemError(printable(share.files.path_of(copy).string()) +
                                        " changed while it was read");
                    }
                    names->apply(*record, copy);
                    add(std::move(*record));
                  });
  });
  team.together([&] {
    if (!inventory) return;
    if (target == folder.merged_file()) keep_what_is_unique(*inventory, carried, notify);
    file.publish();
  });
  return file.rows();
}

std::size_t merge_into(const Path& target, const Team& team, const Folder& folder,
                       const Notify& notify, const std::function<void()>& poll) {
  std::optional<Inventory> inventory;
  team.together([&] {
    if (!team.leads()) return;
    inventory.emplace(folder, Inventory::Scope::all_copies, notify);
    // The new file could not name what is lost, and would pass for whole.
    if (!inventory->manifest() && inventory->merged_is_damaged())
      throw DamagedFile(inventory->loss());
  });
  if (team.size() > 1 && hdf5::is_parallel) {
    try {
      return write(team, folder, inventory, target, notify, poll);
    } catch (const SystemError& error) {
      team.together([&] {
        if (!team.leads()) return;
        tell(notify, fmt::format("the merge on all ranks failed, so one rank tries alone: {}",
                                 error.what()));
      });
    }
  }
  std::size_t rows = 0;
  try {
    team.together([&] {
      if (team.leads()) rows = write(Team::alone(), folder, inventory, target, notify, poll);
    });
  } catch (const SystemError& error) {
    throw SystemError(fmt::format(
        "the merge into {} failed: {}. Every task file is intact, and so is the earlier results.h5 "
        "if there is one; table and series read those",
        target.filename().string(), error.what()));
  }
  return std::stoull(team.broadcast(std::to_string(rows)));
}

}  // namespace

std::size_t merge(const Team& team, const Folder& folder, const Notify& notify,
                  const std::function<void()>& poll) {
  return merge_into(folder.merged_file(), team, folder, notify, poll);
}

void expect_no_loss(const Team& team, const Folder& folder) {
  team.together([&] {
    if (!team.leads()) return;
    const std::string lost = ResultsFile(folder.merged_file()).attribute("lost");
    if (lost.empty()) return;
    throw DamagedFile(describe_loss(folder.root(), std::count(lost.begin(), lost.end(), '\n')));
  });
}

void write_snapshot(const Folder& folder, const Path& path, const Notify& notify) {
  merge_into(path, Team::alone(), folder, notify, {});
}

bool is_merged(const Folder& folder, std::size_t tasks) {
  const Inventory inventory(folder, Inventory::Scope::quick, {});
  const auto is_row = [](const Copy& copy) { return copy.file == Copy::merged; };
  const std::span<const Copy> copies = inventory.all_copies();
  return inventory.is_merged() &&
         std::cmp_greater_equal(std::count_if(copies.begin(), copies.end(), is_row), tasks);
}

std::string hdf5_library() {
  return fmt::format("{} HDF5 {}.{}.{}", hdf5::is_parallel ? "parallel" : "serial", H5_VERS_MAJOR,
                     H5_VERS_MINOR, H5_VERS_RELEASE);
}

void start_hdf5() {
  hdf5::access_list();
  // Across nodes, Open MPI's MPI-IO would else write a lock file beside ours, and hang on a full
  // disk. That file is for shared file pointers, which HDF5 does not use.
  ::setenv("OMPI_MCA_sharedfp", "sm", 0);
}

}  // namespace adsweep::store
