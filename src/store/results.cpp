#include "adsweep/store/results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "merged_file.hpp"

namespace adsweep::store {
namespace {

/// Reads a record on demand.
using Loader = std::function<Record(Detail)>;
using Visitor = std::function<void(Record, const Loader&)>;

void scan_file(const Path& path, const Visitor& visit) {
  MergedFile file(path);
  file.for_each_row([&](std::int64_t position, Record row) {
    visit(std::move(row), [&](Detail detail) { return file.read(position, detail); });
  });
}

/// Visits the rows of results.h5 for tasks that have no file. Returns how many there were.
std::size_t scan_stand_ins(const Folder& folder, const Catalogue& catalogue, const Visitor& visit) {
  std::unordered_map<sweep::TaskId, const std::string*> names;
  for (const auto& entry : catalogue.missing) names[entry.task.id] = &entry.name;
  std::size_t count = 0;
  scan_file(folder.merged_file(), [&](Record row, const Loader& load) {
    const auto found = names.find(row.id);
    if (found == names.end()) return;
    ++count;
    row.name = *found->second;
    visit(std::move(row), load);
  });
  return count;
}

/// Visits each record, read at least to `detail`, or only its row where that is much quicker.
void scan(const Path& source, Detail detail, const Visitor& visit, const Notify& notify) {
  std::error_code error;
  if (std::filesystem::is_regular_file(source, error)) return scan_file(source, visit);
  const Folder folder(source);
  folder.expect_results();
  Catalogue catalogue = make_catalogue(folder, notify);
  const bool merged = std::filesystem::exists(folder.merged_file(), error);
  if (catalogue.total == 0 && merged) return scan_file(folder.merged_file(), visit);

  std::size_t found = 0;
  for (const auto& entry : catalogue.stored) {
    std::optional<Record> record;
    try {
      record = load(folder, entry, detail);
    } catch (const DamagedFile& damage) {
      notify(fmt::format("{}; running the sweep again recomputes it", damage.what()));
      catalogue.missing.push_back(entry);
      continue;
    }
    ++found;
    visit(std::move(*record), [&](Detail wanted) { return load(folder, entry, wanted); });
  }
  try {
    if (merged && !catalogue.missing.empty()) found += scan_stand_ins(folder, catalogue, visit);
  } catch (const DamagedFile& damage) {
    notify(damage.what());
  }
  if (found < catalogue.total) {
    notify(fmt::format("{} is unfinished: it holds {} of {} tasks", printable(source.string()),
                       found, catalogue.total));
  }
}

Record complete(Record record, const Loader& load) {
  if (record.result.trials.empty()) record.result = load(Detail::everything).result;
  return record;
}

}  // namespace

Catalogue make_catalogue(const Folder& folder, const Notify& notify) {
  std::optional<Manifest> manifest;
  try {
    manifest = folder.manifest();
  } catch (const DamagedFile& damage) {
    notify(fmt::format("{}. Every stored task is listed", damage.what()));
  }
  const Listing listing = folder.list();
  Catalogue catalogue;
  if (!manifest) {
    for (const StoredTask& task : listing) catalogue.stored.push_back({task, ""});
    catalogue.total = listing.size();
    return catalogue;
  }
  const sweep::Sweep sweep =
      sweep::parse_sweep(manifest->sweep, folder.sweep_file().string()).sweep;
  catalogue.total = manifest->ids.size();
  catalogue.sweep = decode_text(manifest->sweep, "").text;
  for (std::size_t i = 0; i < manifest->ids.size(); ++i) {
    const StoredTask* task = find(listing, manifest->ids[i]);
    (task != nullptr ? catalogue.stored : catalogue.missing)
        .push_back(
            {task != nullptr ? *task : StoredTask{manifest->ids[i]}, sweep.family_of(i).name});
  }
  return catalogue;
}

Record load(const Folder& folder, const Catalogue::Entry& entry, Detail detail) {
  Record record = folder.load(entry.task, detail);
  if (!entry.name.empty()) record.name = entry.name;
  return record;
}

void read_results(const Path& source, Detail detail, const std::function<void(Record)>& visit,
                  const Notify& notify) {
  scan(
      source, detail,
      [&](Record record, const Loader& load) {
        visit(detail == Detail::row ? std::move(record) : complete(std::move(record), load));
      },
      notify);
}

Record find_result(const Path& source, const std::string& task, const Notify& notify) {
  const auto id = sweep::parse_id(task);
  std::error_code error;
  if (id && std::filesystem::is_directory(source, error)) {  // an id needs no search
    const Folder folder(source);
    const Listing listing = folder.list();
    if (const StoredTask* stored = find(listing, *id))
      return folder.load(*stored, Detail::everything);
  }

  // Best first: the id or the whole label, then the name or a looser label, then the start of an
  // id.
  constexpr std::size_t shortest_prefix = 6;
  constexpr std::size_t most_listed = 10;
  int best_rank = 0;
  std::optional<Record> best;
  std::vector<std::string> matches;
  std::vector<std::string> names;
  std::string relative;  // the label of a task in the family that was asked for
  const auto consider = [&](Record record, const Loader& load) {
    const std::string own_id = sweep::to_string(record.id);
    const int rank = record.id == id || label(record) == task                     ? 3
                     : record.name == task || fits_label(record, task)            ? 2
                     : task.size() >= shortest_prefix && own_id.starts_with(task) ? 1
                                                                                  : 0;
    if (names.empty() || names.back() != record.name) names.push_back(record.name);
    if (task.starts_with(record.name + "[")) relative = label(record);
    if (rank == 0 || rank < best_rank) return;
    if (rank > best_rank) matches.clear();
    matches.push_back(fmt::format("\n  {}  {}", own_id, printable(label(record))));
    if (rank > best_rank) best = complete(std::move(record), load);
    best_rank = rank;
  };
  scan(source, Detail::row, consider, notify);
  if (!best) {
    throw InputError(fmt::format(
        "{} holds no finished task '{}'.{}", printable(source.string()), printable(task),
        relative.empty() ? suggestion(task, names)
                         : fmt::format(" One that it holds is '{}'", printable(relative))));
  }
  const std::size_t count = matches.size();
  if (count == 1) return std::move(*best);
  matches.resize(std::min(count, most_listed));
  throw InputError(fmt::format("'{}' names {} tasks; give one's id or label:{}{}", printable(task),
                               count, join(matches, ""), count > most_listed ? "\n  ..." : ""));
}

}  // namespace adsweep::store
