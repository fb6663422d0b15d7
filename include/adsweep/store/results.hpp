#pragma once

#include <functional>

#include "adsweep/store/folder.hpp"

namespace adsweep::store {

/// Takes a message for the user.
using Notify = std::function<void(const std::string&)>;

/// Where the results of a folder's sweep are.
struct Catalogue {
  struct Entry {
    StoredTask task;
    std::string name;  ///< in the sweep as it is now; empty if the stored one stands
  };
  std::vector<Entry> stored;  ///< in the sweep's order
  std::size_t total = 0;      ///< tasks of the sweep
  std::string sweep;          ///< its text, as UTF-8
  std::vector<Entry> missing;
};

/// Without a manifest, every task file counts.
Catalogue make_catalogue(const Folder& folder, const Notify& notify);

Record load(const Folder& folder, const Catalogue::Entry& entry, Detail detail);

/// Calls `visit` for each result in a folder, finished or not, or in one HDF5 file. A folder's task
/// files come first, and results.h5 stands in for those that are gone. A damaged task file is
/// reported and passed over.
void read_results(const Path& source, Detail detail, const std::function<void(Record)>& visit,
                  const Notify& notify);

/// The whole record of the task with this id, label or name. Throws InputError unless there is
/// exactly one.
Record find_result(const Path& source, const std::string& task, const Notify& notify);

}  // namespace adsweep::store
