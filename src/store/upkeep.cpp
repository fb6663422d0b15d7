#include "adsweep/store/upkeep.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "adsweep/base/text.hpp"
#include "adsweep/store/merge.hpp"
#include "hdf5/results_file.hpp"
#include "shares.hpp"

namespace adsweep::store {
namespace {

using parallel::Team;
using Scope = Inventory::Scope;

/// Reads all of rank 0's copies in full, or only those in results.h5. Returns the damaged ones.
std::vector<Copy> find_damage(const Team& team, const Folder& folder,
                              const std::optional<Inventory>& inventory, bool merged_only,
                              const Notify& notify, const std::function<void()>& poll) {
  std::vector<Copy> copies;
  if (inventory) {
    std::copy_if(inventory->all_copies().begin(), inventory->all_copies().end(),
                 std::back_inserter(copies),
                 [&](const Copy& copy) { return !merged_only || copy.file == Copy::merged; });
  }
  std::sort(copies.begin(), copies.end(), [](const Copy& a, const Copy& b) {
    return std::tie(a.file, a.position) < std::tie(b.file, b.position);
  });
  const Share share = deal(team, inventory ? inventory->files() : Files{folder}, std::move(copies));
  Messages messages;
  std::vector<Copy> damaged;
  team.together([&] {
    Reader reader(share.files, messages.collector());
    for (const Copy& copy : share.copies) {
      if (poll) poll();
      reader.for_each({&copy, 1}, Detail::everything,
                      [&](const std::optional<Record>& record, const Copy& /*copy*/) {
                        if (!record) damaged.push_back(copy);
                      });
    }
  });
  messages.deliver(team, notify);
  return parallel::from_bytes<Copy>(join(team.gather(parallel::to_bytes(damaged)), ""));
}

std::vector<Record> sound_rows(const Path& path) {
  std::vector<Record> records;
  std::optional<ResultsFile> file;
  std::int64_t rows = 0;
  try {
    rows = file.emplace(path).rows();
  } catch (const DamagedFile&) {
    return records;
  }
  for (std::int64_t position = 0; position < rows; ++position) {
    try {
      records.push_back(file->read(position, Detail::everything));
    } catch (const DamagedFile&) {
      continue;
    }
  }
  return records;
}

void set_damaged_aside(const Folder& folder, const Path& path, bool is_batch,
                       const Notify& notify) {
  const std::vector<Record> saved = is_batch ? sound_rows(path) : std::vector<Record>();
  folder.commit_batch(saved);
  const Path target = folder.set_aside(path, "damaged");
  tell(notify, fmt::format("the damaged file is now {}{}", printable(target.string()),
                           saved.empty() ? ""
                                         : fmt::format("; its {} sound rows are stored afresh",
                                                       saved.size())));
}

void remove_file(const Path& path) {
  if (::unlink(path.c_str()) != 0 && errno != ENOENT) throw file_error("remove", path, errno);
}

Compaction remove_what_is_merged(const Inventory& inventory, const std::function<void()>& poll) {
  const Files& files = inventory.files();
  Compaction counts;
  std::vector<Path> removable;
  std::vector<bool> batch_is_held(files.batches.size(), true);
  for (const Copy& copy : inventory.damaged_files()) {
    if (copy.file >= Copy::first_batch) batch_is_held[copy.file - Copy::first_batch] = false;
  }
  for (const Copy& copy : inventory.all_copies()) {
    const bool held = inventory.merged_copy(copy.id) != nullptr;
    if (copy.file == Copy::merged) {
      ++counts.rows;
    } else if (copy.file >= Copy::first_batch) {
      if (!held) batch_is_held[copy.file - Copy::first_batch] = false;
    } else if (held) {
      removable.push_back(files.path_of(copy));
    } else {
      ++counts.kept;
    }
  }
  for (std::size_t i = 0; i < files.batches.size(); ++i) {
    if (batch_is_held[i]) {
      removable.push_back(files.folder.batch_file(files.batches[i]));
    } else {
      ++counts.kept;
    }
  }
  // results.h5 is about to become the only copy, so it must be on disk. A user may have just copied
  // it here without a sync.
  sync_file(files.folder.merged_file());
  sync_file(files.folder.root());
  for (const Path& path : removable) {
    if (poll) poll();
    remove_file(path);
    ++counts.removed;
  }
  files.folder.remove_empty_folders();
  return counts;
}

}  // namespace

std::optional<Inventory> mend(const Team& team, const Folder& folder, bool verify,
                              const Notify& notify, const std::function<void()>& poll) {
  const Scope scope = verify ? Scope::all_copies : Scope::quick;
  std::optional<Inventory> inventory;
  team.together([&] {
    if (!team.leads()) return;
    folder.tidy();
    inventory.emplace(folder, scope, notify);
  });
  std::vector<Copy> damaged;
  if (verify) damaged = find_damage(team, folder, inventory, false, notify, poll);
  team.together([&] {
    if (!inventory) return;
    damaged.insert(damaged.end(), inventory->damaged_files().begin(),
                   inventory->damaged_files().end());
    std::set<Path> moved;
    std::vector<std::uint32_t> merged_rows;
    for (const Copy& copy : damaged) {
      const Path path = inventory->files().path_of(copy);
      if (copy.file == Copy::merged) {
        merged_rows.push_back(copy.position);
      } else if (moved.insert(path).second) {
        set_damaged_aside(folder, path, copy.file >= Copy::first_batch, notify);
      }
    }
    if (!moved.empty()) inventory.emplace(folder, scope, Notify());
    inventory->forget_merged_rows(std::move(merged_rows));
  });
  return inventory;
}

Compaction compact(const Team& team, const Folder& folder, const Notify& notify,
                   const std::function<void()>& poll) {
  // Mending moves damaged files aside, so a merge must first record what they have cost.
  bool has_loss = false;
  team.together([&] {
    if (team.leads()) has_loss = !Inventory(folder, Scope::quick, {}).loss().empty();
  });
  if (!team.broadcast(has_loss ? "yes" : "").empty()) {
    merge(team, folder, notify, poll);
    expect_no_loss(team, folder);
  }
  std::optional<Inventory> inventory = mend(team, folder, false, notify, poll);
  const auto survey = [&] {
    team.together([&] {
      if (team.leads()) inventory.emplace(folder, Scope::all_copies, Notify());
    });
  };
  const auto is_sound_and_current = [&] {
    survey();
    return !team.broadcast(inventory && inventory->is_merged() ? "yes" : "").empty() &&
           find_damage(team, folder, inventory, true, notify, poll).empty();
  };
  if (!is_sound_and_current()) {
    inventory.reset();
    merge(team, folder, notify, poll);
    expect_no_loss(team, folder);
    survey();
    if (!find_damage(team, folder, inventory, true, notify, poll).empty()) {
      throw SystemError("results.h5 is damaged just after its merge, so no task file is removed");
    }
  }
  Compaction counts;
  team.together([&] {
    if (inventory) counts = remove_what_is_merged(*inventory, poll);
  });
  return counts;
}

}  // namespace adsweep::store
