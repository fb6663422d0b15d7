#include "adsweep/store/inventory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>
#include <sstream>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/store/revision.hpp"
#include "adsweep/store/writer.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "hdf5/results_file.hpp"

namespace adsweep::store {
namespace {

using tuning::Cause;

/// Orders the copies of one task: a lower rank is a better copy. All copies that are ok have the
/// same rank.
auto rank_of(const Copy& copy) {
  const bool ok = copy.cause == Cause::none;
  return std::tuple(!ok, ok ? 0 : -std::int64_t{copy.revision}, copy.due_again);
}

bool comes_before(const Copy& a, const Copy& b) {
  if (a.id != b.id) return a.id < b.id;
  return std::tuple(rank_of(a), b.file, a.position) < std::tuple(rank_of(b), a.file, b.position);
}

std::optional<Manifest> recover(const Folder& folder, const std::function<bool()>& has_results,
                                const Notify& notify) {
  try {
    if (auto manifest = folder.manifest()) return manifest;
  } catch (const DamagedFile& damage) {
    tell(notify, damage.what());
  }
  std::error_code error;
  const bool has_task_files = has_results();
  if (!has_task_files && !std::filesystem::exists(folder.merged_file(), error)) return std::nullopt;
  try {
    const std::string bytes = read_input(folder.sweep_file(), sweep::largest_sweep_file);
    const sweep::Sweep sweep = sweep::parse_sweep(bytes, folder.sweep_file().string()).sweep;
    return Manifest{sweep.settings(), sweep.ids(), bytes};
  } catch (const InputError&) {
    if (!has_task_files) return std::nullopt;
    tell(notify, fmt::format("{} has neither state/manifest nor a valid sweep.json, so every task "
                             "file counts, under the name that it was computed with",
                             printable(folder.root().string())));
    return std::nullopt;
  }
}

}  // namespace

std::optional<Manifest> recover_manifest(const Folder& folder, const Listing& listing,
                                         const Notify& notify) {
  return recover(
      folder, [&] { return !listing.empty() || !folder.list_batches().empty(); }, notify);
}

std::optional<Manifest> recover_manifest(const Folder& folder, const Notify& notify) {
  return recover(
      folder, [&] { return !folder.list().empty() || !folder.list_batches().empty(); }, notify);
}

Path Files::path_of(const Copy& copy) const {
  if (copy.file == Copy::merged) return folder.merged_file();
  if (copy.file == Copy::own_file) return folder.task_file({copy.id, copy.cause});
  return folder.batch_file(batches.at(copy.file - Copy::first_batch));
}

Inventory::Inventory(const Folder& folder, Scope scope, const Notify& notify)
    : Inventory(folder, recover_manifest(folder, notify), scope, notify) {}

Inventory::Inventory(const Folder& folder, std::optional<Manifest> manifest, Scope scope,
                     const Notify& notify)
    : files_{folder}, manifest_(std::move(manifest)) {
  // A file that vanishes has been replaced or compacted by the writer, so another look finds it.
  constexpr int most_attempts = 10;
  for (int attempt = 1;; ++attempt) {
    try {
      survey(scope, notify);
      break;
    } catch (const VanishedFile&) {
      if (attempt == most_attempts) throw;
    }
  }
  if (manifest_) return;
  std::vector<std::pair<std::int64_t, sweep::TaskId>> order;
  for (const Copy& copy : copies_) {
    if (order.empty() || order.back().second != copy.id) order.emplace_back(INT64_MAX, copy.id);
    if (copy.file == Copy::merged) order.back().first = copy.position;
  }
  std::sort(order.begin(), order.end());
  for (const auto& each : order) stored_tasks_.push_back(each.second);
}

void Inventory::survey(Scope scope, const Notify& notify) {
  copies_.clear();
  damaged_files_.clear();
  // Task files are removed only once results.h5 holds them, so listing them first misses none.
  const Listing listing = files_.folder.list();
  files_.batches = files_.folder.list_batches();
  std::istringstream lines(add_merged_file(notify));
  if (scope == Scope::quick && !merged_is_damaged_) {
    std::set<std::string> held;
    for (std::string name; std::getline(lines, name);) held.insert(name);
    std::erase_if(files_.batches, [&](const std::string& name) { return held.contains(name); });
  }
  for (std::uint32_t i = 0; i < files_.batches.size(); ++i) {
    const Copy place{.file = Copy::first_batch + i};
    try {
      ResultsFile batch(files_.path_of(place));
      if (!add_rows(batch, place.file, notify)) damaged_files_.push_back(place);
    } catch (const VanishedFile&) {
      throw;
    } catch (const DamagedFile& damage) {
      tell(notify, damage.what());
      damaged_files_.push_back(place);
    }
  }
  sort();
  add_task_files(listing, scope, notify);
}

std::string Inventory::add_merged_file(const Notify& notify) {
  files_.merged.reset();
  merged_is_damaged_ = false;
  lost_before_merge_.clear();
  const Path path = files_.folder.merged_file();
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  // If even the status cannot be had, opening the file tries again, and else reports the cause.
  if (std::filesystem::status_known(status) && !std::filesystem::is_regular_file(status)) return "";
  try {
    files_.merged = std::make_shared<ResultsFile>(path);
    merged_is_damaged_ = !add_rows(*files_.merged, Copy::merged, notify);
    merged_sweep_ = files_.merged->attribute("sweep");
    std::istringstream lost(files_.merged->attribute("lost"));
    for (std::string id; lost >> id;) lost_before_merge_.push_back(sweep::parse_id(id).value_or(0));
    return files_.merged->attribute("batches");
  } catch (const VanishedFile&) {
    throw;
  } catch (const DamagedFile& damage) {
    tell(notify, damage.what());
    merged_is_damaged_ = true;
    return "";
  }
}

/// Returns whether every row is sound.
bool Inventory::add_rows(ResultsFile& file, std::uint32_t number, const Notify& notify) {
  std::size_t damaged = 0;
  std::string first;
  file.for_each_key(
      [&](std::int64_t position, const RowKey& key) {
        copies_.push_back({key.id, number, static_cast<std::uint32_t>(position), 0,
                           static_cast<std::uint32_t>(key.revision), key.cause,
                           manifest_ && is_due_again(key.cause, key.settings, key.failed_budgets,
                                                     manifest_->settings),
                           key.unchecked});
      },
      [&](const DamagedFile& damage) {
        if (damaged++ == 0) first = damage.what();
      });
  if (damaged > 1) first += fmt::format(", and {} more rows are damaged", damaged - 1);
  if (damaged > 0) tell(notify, first);
  return damaged == 0 && !file.is_cut_short();
}

void Inventory::add_task_files(const Listing& listing, Scope scope, const Notify& notify) {
  if (listing.empty()) return;
  // Only a folder of format 1 has more than most_task_files, and opening them all would make every
  // resume slow. A file's name gives its cause, so it is left unopened if the task is ok, or if
  // results.h5 has the task with the same cause.
  const bool trust_names = scope == Scope::quick && listing.size() > most_task_files;
  std::vector<Copy> added;
  for (const StoredTask& task : listing) {
    const bool ok = task.cause == Cause::none;
    const Copy* row = merged_copy(task.id);
    const bool is_alike = row != nullptr && row->cause == task.cause;
    Copy copy = is_alike ? *row : Copy{.id = task.id, .cause = task.cause};
    copy.file = Copy::own_file;
    copy.position = 0;
    try {
      if (ok ? !is_alike && !trust_names : !(is_alike && trust_names)) {
        const Record record = files_.folder.load(task, Detail::row);
        copy.unchecked = lacks_cross_check(record);
        copy.revision = static_cast<std::uint32_t>(record.revision);
        copy.due_again = manifest_ && is_due_again(task.cause, record.settings,
                                                   record.failed_budgets, manifest_->settings);
      }
      added.push_back(copy);
    } catch (const VanishedFile&) {
      throw;
    } catch (const DamagedFile& damage) {
      tell(notify, damage.what());
      damaged_files_.push_back(copy);
    }
  }
  copies_.insert(copies_.end(), added.begin(), added.end());
  sort();
}

void Inventory::sort() {
  std::sort(copies_.begin(), copies_.end(),
            [](const Copy& a, const Copy& b) { return comes_before(a, b); });
  const auto bits = static_cast<unsigned>(std::bit_width(copies_.size() / 2 + 1));
  shift_ = 64 - bits;
  starts_.assign((std::size_t{1} << bits) + 1, 0);
  for (const Copy& copy : copies_) ++starts_[(copy.id >> shift_) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::string Inventory::sweep_text() const {
  return manifest_ ? decode_text(manifest_->sweep, "").text : merged_sweep_;
}

const std::vector<sweep::TaskId>& Inventory::tasks() const {
  return manifest_ ? manifest_->ids : stored_tasks_;
}

std::span<const Copy> Inventory::copies(sweep::TaskId id) const {
  const auto [first, last] = std::equal_range(
      copies_.begin() + starts_[id >> shift_], copies_.begin() + starts_[(id >> shift_) + 1],
      Copy{.id = id}, [](const Copy& a, const Copy& b) { return a.id < b.id; });
  return {first, last};
}

const Copy* Inventory::done(sweep::TaskId id) const {
  const std::span<const Copy> all = copies(id);
  return all.empty() || all[0].due_again ? nullptr : all.data();
}

const Copy* Inventory::merged_copy(sweep::TaskId id) const {
  const std::span<const Copy> all = copies(id);
  const auto found = std::find_if(all.begin(), all.end(), [&](const Copy& copy) {
    return copy.file == Copy::merged && copy.cause == all[0].cause &&
           rank_of(copy) == rank_of(all[0]);
  });
  return found == all.end() ? nullptr : &*found;
}

void Inventory::select(std::size_t index, bool quickest, std::vector<Copy>& selection) const {
  const sweep::TaskId id = tasks().at(index);
  const auto add = [&](const Copy& copy) {
    selection.emplace_back(copy).index = static_cast<std::uint32_t>(index);
  };
  const Copy* first = quickest ? merged_copy(id) : nullptr;
  if (first != nullptr) add(*first);
  for (const Copy& copy : copies(id)) {
    if (&copy != first) add(copy);
  }
}

bool Inventory::is_merged() const {
  return files_.merged && !merged_is_damaged_ && merged_sweep_ == sweep_text() &&
         std::all_of(tasks().begin(), tasks().end(), [&](sweep::TaskId id) {
           return merged_copy(id) != nullptr || copies(id).empty();
         });
}

std::vector<sweep::TaskId> Inventory::lost() const {
  bool ids_are_hidden = merged_is_damaged_;
  std::set<sweep::TaskId> suspects(lost_before_merge_.begin(), lost_before_merge_.end());
  for (const Copy& file : damaged_files_) {
    if (file.file == Copy::own_file) suspects.insert(file.id);
    ids_are_hidden = ids_are_hidden || file.file != Copy::own_file;
  }
  std::vector<sweep::TaskId> ids;
  const auto has_no_copy = [&](sweep::TaskId id) {
    return (ids_are_hidden || suspects.contains(id)) && copies(id).empty();
  };
  if (manifest_) {
    std::copy_if(tasks().begin(), tasks().end(), std::back_inserter(ids), has_no_copy);
  } else {
    std::copy_if(suspects.begin(), suspects.end(), std::back_inserter(ids), has_no_copy);
  }
  return ids;
}

std::string Inventory::loss() const {
  const std::size_t count = lost().size();
  // Without the sweep, nothing tells whether the damaged rows have other copies.
  const bool unknown = !manifest_ && (merged_is_damaged_ || !damaged_files_.empty());
  return count > 0 || unknown ? describe_loss(files_.folder.root(), unknown ? 0 : count) : "";
}

std::string describe_loss(const Path& source, std::size_t tasks) {
  return fmt::format(
      "{} has lost results to damage{}. Restore it from a backup, or run its sweep again with "
      "--verify to recompute them",
      printable(source.string()),
      tasks == 0 ? ""
                 : fmt::format(": {} task{} no whole copy", tasks, tasks == 1 ? " has" : "s have"));
}

void Inventory::forget_merged_rows(std::vector<std::uint32_t> positions) {
  if (positions.empty()) return;
  merged_is_damaged_ = true;
  std::sort(positions.begin(), positions.end());
  std::erase_if(copies_, [&](const Copy& copy) {
    return copy.file == Copy::merged &&
           std::binary_search(positions.begin(), positions.end(), copy.position);
  });
  sort();
}

}  // namespace adsweep::store
