#pragma once

#include <unordered_map>

#include "adsweep/store/results.hpp"
#include "hdf5/merged_file.hpp"

namespace adsweep::store {

/// The results that a folder has for its sweep.
struct Catalogue {
  struct Entry {
    StoredTask task;
    std::string name;      ///< in the sweep as it is now; empty if the stored one stands
    bool has_file = true;  ///< or else results.h5 stands in
  };
  std::vector<Entry> entries;  ///< in the sweep's order
  std::size_t total = 0;       ///< tasks of the sweep
  std::string sweep;           ///< its text, as UTF-8
};

/// Reads a folder's results from the task files, and from results.h5 where one is gone or damaged.
class Archive {
 public:
  Archive(Folder folder, Notify notify) : folder_(std::move(folder)), notify_(std::move(notify)) {}

  /// If the sweep is unknown, every task file counts.
  Catalogue catalogue();
  /// Reports damage, and marks the entry so as to report it once. Nothing if no copy is whole.
  std::optional<Record> load(Catalogue::Entry& entry, Detail detail);
  /// The same where the result cannot be done without. Throws DamagedFile.
  Record require(Catalogue::Entry& entry, Detail detail);

 private:
  /// The task's row in results.h5, which is opened when first needed.
  std::optional<std::int64_t> position_of(sweep::TaskId id);

  Folder folder_;
  Notify notify_;
  bool indexed_ = false;
  std::optional<MergedFile> merged_;
  std::unordered_map<sweep::TaskId, std::int64_t> positions_;
};

}  // namespace adsweep::store
