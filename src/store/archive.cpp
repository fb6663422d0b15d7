#include "archive.hpp"

#include <fmt/format.h>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/sweep/sweep.hpp"

namespace adsweep::store {

std::optional<Manifest> recover_manifest(const Folder& folder, const Listing& listing,
                                         const Notify& notify) {
  try {
    if (auto manifest = folder.manifest()) return manifest;
  } catch (const DamagedFile& damage) {
    notify(damage.what());
  }
  if (listing.empty()) return std::nullopt;
  try {
    const std::string bytes = read_input(folder.sweep_file(), sweep::largest_sweep_file);
    const sweep::Sweep sweep = sweep::parse_sweep(bytes, folder.sweep_file().string()).sweep;
    return Manifest{sweep.settings(), sweep.ids(), bytes};
  } catch (const InputError&) {
    notify(fmt::format(
        "{} has neither state/manifest nor a valid sweep.json, so every task file counts, under "
        "the name that it was computed with",
        printable(folder.root().string())));
    return std::nullopt;
  }
}

Catalogue Archive::catalogue() {
  const Listing listing = folder_.list();
  const std::optional<Manifest> manifest = recover_manifest(folder_, listing, notify_);
  Catalogue catalogue;
  if (!manifest) {
    for (const StoredTask& task : listing) catalogue.entries.push_back({task, ""});
    catalogue.total = listing.size();
    return catalogue;
  }
  const sweep::Sweep sweep =
      sweep::parse_sweep(manifest->sweep, folder_.sweep_file().string()).sweep;
  catalogue.total = manifest->ids.size();
  catalogue.sweep = decode_text(manifest->sweep, "").text;
  for (std::size_t i = 0; i < manifest->ids.size(); ++i) {
    const sweep::TaskId id = manifest->ids[i];
    if (const StoredTask* task = find(listing, id)) {
      catalogue.entries.push_back({*task, sweep.family_of(i).name});
    } else if (position_of(id)) {
      catalogue.entries.push_back({{id}, sweep.family_of(i).name, false});
    }
  }
  return catalogue;
}

std::optional<Record> Archive::load(Catalogue::Entry& entry, Detail detail) {
  std::optional<Record> record;
  try {
    if (entry.has_file) record = folder_.load(entry.task, detail);
  } catch (const DamagedFile& damage) {
    entry.has_file = false;
    notify_(fmt::format("{}; {}, and running the sweep again recomputes it", damage.what(),
                        position_of(entry.task.id) ? "results.h5 stands in" : "it is left out"));
  }
  if (!record) {
    const auto position = position_of(entry.task.id);
    try {
      if (position && merged_) record = merged_->read(*position, detail);
    } catch (const DamagedFile& damage) {
      notify_(damage.what());
    }
  }
  if (record && !entry.name.empty()) record->name = entry.name;
  return record;
}

Record Archive::require(Catalogue::Entry& entry, Detail detail) {
  if (auto record = load(entry, detail)) return std::move(*record);
  throw DamagedFile("no whole copy is left of the task " + sweep::to_string(entry.task.id));
}

std::optional<std::int64_t> Archive::position_of(sweep::TaskId id) {
  std::error_code error;
  if (!std::exchange(indexed_, true) &&
      std::filesystem::is_regular_file(folder_.merged_file(), error)) {
    try {
      merged_.emplace(folder_.merged_file())
          .for_each_row(
              [&](std::int64_t position, const Record& row) { positions_[row.id] = position; });
    } catch (const DamagedFile& damage) {
      notify_(damage.what());
    }
  }
  const auto found = positions_.find(id);
  return found == positions_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace adsweep::store
