#include "adsweep/store/results.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/store/inventory.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "hdf5/results_file.hpp"

namespace adsweep::store {
namespace {

/// Reads all of a record on demand. Throws DamagedFile.
using Loader = std::function<Record()>;
using Visitor = std::function<void(Record, const Loader&)>;

/// Returns whether any row was damaged.
bool scan_file(const Path& path, Detail detail, const Visitor& visit, const Notify& notify) {
  constexpr std::size_t most_reported = 10;
  constexpr int most_reopenings = 10;
  std::optional<ResultsFile> file;
  std::size_t damaged = 0;
  // If a merge on another node replaces the file, the new one gives the tasks not yet seen.
  std::vector<sweep::TaskId> seen, seen_in_older;
  int reopenings = 0;
  for (std::int64_t position = 0, rows = 0; !file || position < rows;) {
    std::optional<Record> record;
    try {
      if (!file) {
        rows = file.emplace(path).rows();
        continue;
      }
      record = file->read(position++, detail);
    } catch (const VanishedFile&) {
      if (++reopenings > most_reopenings) throw;
      std::sort(seen.begin(), seen.end());
      seen_in_older = seen;
      file.reset();
      position = 0;
    } catch (const DamagedFile& damage) {
      if (position == 0) throw;  // it is the file's, not a row's
      if (++damaged <= most_reported)
        tell(notify, fmt::format("{}; row {} is left out", damage.what(), position));
    }
    if (!record || std::binary_search(seen_in_older.begin(), seen_in_older.end(), record->id))
      continue;
    seen.push_back(record->id);
    visit(std::move(*record), [&] { return file->read(position - 1, Detail::everything); });
  }
  if (damaged > most_reported)
    tell(notify, fmt::format("{} damaged rows are left out in all", damaged));
  return damaged > 0;
}

/// The results of a folder, under the names that its sweep now has for them.
class FolderReader {
 public:
  FolderReader(const Folder& folder, Notify notify)
      : notify_(std::move(notify)),
        inventory_(folder, Inventory::Scope::quick, notify_),
        reader_(inventory_.files(), notify_) {
    if (const auto& manifest = inventory_.manifest()) {
      sweep_ = sweep::parse_sweep(manifest->sweep, folder.sweep_file().string()).sweep;
    }
  }

  [[nodiscard]] const Inventory& inventory() const { return inventory_; }

  /// After a scan: whether damage to results.h5 has cost tasks.
  [[nodiscard]] bool lost_merged_rows() const {
    return lost_a_row_ || (inventory_.merged_is_damaged() && !inventory_.loss().empty());
  }

  /// Throws DamagedFile if no copy is whole.
  Record require(sweep::TaskId id) {
    const std::span<const Copy> copies = inventory_.copies(id);
    std::optional<Record> record = first_whole(reader_, copies, Detail::everything);
    if (!record) record = look_again(id, Detail::everything);
    if (!record) throw DamagedFile("no whole copy is left of the task " + sweep::to_string(id));
    return std::move(*record);
  }

  /// Returns whether damage may have cost a task.
  bool scan(Detail detail, const Visitor& visit) {
    const std::size_t total = inventory_.tasks().size();
    std::size_t found = 0, due = 0, lost = 0;
    const auto take = [&](std::optional<Record> record, const Copy& copy) {
      if (!record) record = look_again(copy.id, detail);
      ++(record ? found : lost);
      if (!record && copy.file == Copy::merged) lost_a_row_ = true;
      if (!record) return;
      if (copy.due_again) ++due;
      if (sweep_) record->name = sweep_->family_of(copy.index).name;
      visit(std::move(*record), [&] { return require(copy.id); });
    };
    constexpr std::size_t tasks_at_once = 1U << 16U;
    for (std::size_t index = 0; index < total;) {
      std::vector<Copy> selection;
      for (const std::size_t end = std::min(total, index + tasks_at_once); index < end; ++index) {
        inventory_.select(index, true, selection);
      }
      reader_.for_each(selection, detail, take);
    }
    const std::string name = printable(inventory_.files().folder.root().string());
    if (found < total) {
      tell(notify_, fmt::format("{} is unfinished: it holds {} of {} tasks{}", name, found, total,
                                lost > 0 ? "; 'run --verify' recomputes the damaged ones" : ""));
    }
    if (due > 0) {
      tell(notify_,
           fmt::format("{} is unfinished: {} of its rows are from before a budget was raised", name,
                       due));
    }
    return lost > 0 || inventory_.merged_is_damaged() || !inventory_.damaged_files().empty();
  }

 private:
  static std::optional<Record> first_whole(Reader& reader, std::span<const Copy> copies,
                                           Detail detail) {
    std::optional<Record> whole;
    reader.for_each(copies, detail, [&](std::optional<Record> record, const Copy& /*copy*/) {
      whole = std::move(record);
    });
    return whole;
  }

  /// Searches every file for a task whose listed copies could not be read. It may lie in a batch
  /// that the quick inventory skipped, or in a results.h5 that a merge has just written.
  std::optional<Record> look_again(sweep::TaskId id, Detail detail) {
    const auto is_outdated = [&] {
      return !all_ || (all_->files().merged && all_->files().merged->was_replaced());
    };
    std::optional<Record> record;
    do {
      if (is_outdated())
        all_.emplace(inventory_.files().folder, std::nullopt, Inventory::Scope::all_copies,
                     Notify());
      Reader reader(all_->files(), {});
      record = first_whole(reader, all_->copies(id), detail);
    } while (!record && is_outdated());
    return record;
  }

  Notify notify_;
  Inventory inventory_;
  Reader reader_;
  std::optional<sweep::Sweep> sweep_;
  std::optional<Inventory> all_;
  bool lost_a_row_ = false;
};

/// Finds the one task that an id, a label or a name stands for.
class Search {
 public:
  explicit Search(std::string task) : task_(std::move(task)) {}

  void consider(Record record, const Loader& load) {
    // A match of the id or the whole label ranks highest. Next is a match of the name or of part of
    // the label, and last a match of the start of the id.
    constexpr std::size_t shortest_prefix = 6;
    const std::string id = sweep::to_string(record.id);
    const std::string own_label = label(record);
    const int rank = record.id == sweep::parse_id(task_) || own_label == task_ ||
                             (task_.size() > own_label.size() && full_label(record) == task_)
                         ? 3
                     : record.name == task_ || fits_label(record, task_)        ? 2
                     : task_.size() >= shortest_prefix && id.starts_with(task_) ? 1
                                                                                : 0;
    if (names_.empty() || names_.back() != record.name) names_.push_back(record.name);
    if (task_.starts_with(record.name + "[")) relative_ = own_label;
    if (rank == 0 || rank < best_rank_) return;
    if (rank > best_rank_) {
      best_rank_ = rank;
      count_ = 0;
      listed_.clear();
      record.result = load().result;
      best_ = std::move(record);
    }
    if (++count_ <= most_listed) listed_ += fmt::format("\n  {}  {}", id, printable(own_label));
  }

  Record result(const Path& source, bool saw_damage) {
    if (count_ == 1) return std::move(best_);
    if (count_ > 1) {
      throw InputError(fmt::format("'{}' names {} tasks; give one's id or label:{}{}",
                                   printable(task_), count_, listed_,
                                   count_ > most_listed ? "\n  ..." : ""));
    }
    const std::string absent =
        fmt::format("{} holds no finished task '{}'", printable(source.string()), printable(task_));
    if (saw_damage) throw DamagedFile(absent + " among the results that are whole");
    throw InputError(absent + "." +
                     (relative_.empty()
                          ? suggestion(task_, names_)
                          : fmt::format(" One that it holds is '{}'", printable(relative_))));
  }

 private:
  static constexpr std::size_t most_listed = 10;

  std::string task_;
  int best_rank_ = 0;
  Record best_;
  std::size_t count_ = 0;
  std::string listed_;
  std::vector<std::string> names_;
  std::string relative_;  ///< the label of a task in the family that was asked for
};

bool is_file(const Path& source) {
  std::error_code error;
  if (std::filesystem::is_regular_file(source, error)) return true;
  Folder(source).expect_results();
  return false;
}

}  // namespace

bool read_results(const Path& source, Detail detail, const std::function<void(Record)>& visit,
                  const Notify& notify) {
  if (!visit) throw InputError("read_results needs a function to call for each result");
  const Visitor pass_on = [&](Record record, const Loader& /*load*/) { visit(std::move(record)); };
  if (is_file(source)) return !scan_file(source, detail, pass_on, notify);
  FolderReader folder(Folder{source}, notify);
  folder.scan(detail, pass_on);
  return !folder.lost_merged_rows();
}

Record find_result(const Path& source, const std::string& task, const Notify& notify) {
  Search search(task);
  const Visitor consider = [&](Record record, const Loader& load) {
    search.consider(std::move(record), load);
  };
  if (is_file(source))
    return search.result(source, scan_file(source, Detail::row, consider, notify));
  FolderReader folder(Folder{source}, notify);
  const auto id = sweep::parse_id(task);
  if (id && !folder.inventory().copies(*id).empty()) return folder.require(*id);
  return search.result(source, folder.scan(Detail::row, consider));
}

}  // namespace adsweep::store
