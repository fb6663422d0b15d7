#include "adsweep/store/results.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "archive.hpp"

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

/// Visits each record, read at least to `detail`, or only its row where that is much quicker.
void scan(const Path& source, Detail detail, const Visitor& visit, const Notify& notify) {
  std::error_code error;
  if (std::filesystem::is_regular_file(source, error)) return scan_file(source, visit);
  const Folder folder(source);
  folder.expect_results();
  Archive archive(folder, notify);
  Catalogue catalogue = archive.catalogue();
  if (catalogue.total == 0 && std::filesystem::exists(folder.merged_file(), error)) {
    return scan_file(folder.merged_file(), visit);
  }

  std::size_t found = 0;
  for (auto& entry : catalogue.entries) {
    auto record = archive.load(entry, detail);
    if (!record) continue;
    ++found;
    visit(std::move(*record), [&](Detail wanted) { return archive.require(entry, wanted); });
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
    if (const StoredTask* stored = find(listing, *id)) {
      Catalogue::Entry entry{*stored, ""};
      return Archive(folder, notify).require(entry, Detail::everything);
    }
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
