#pragma once

#include <functional>

#include "adsweep/store/folder.hpp"

namespace adsweep::store {

/// A callback that shows a message to the user. An empty one may be given, and then the messages
/// are dropped.
using Notify = std::function<void(const std::string&)>;

inline void tell(const Notify& notify, const std::string& message) {
  if (notify) notify(message);
}

/// The folder's manifest or, if that is lost or damaged and there are results to describe, one
/// made from sweep.json.
std::optional<Manifest> recover_manifest(const Folder& folder, const Notify& notify);
/// The same, for a caller that has listed the task files.
std::optional<Manifest> recover_manifest(const Folder& folder, const Listing& listing,
                                         const Notify& notify);

/// Calls `visit` for each result in a folder, finished or not, or in one HDF5 file. Damage is
/// reported, and a task with no whole copy is left out. Returns false if results.h5, or the
/// file that is given, has lost tasks so. A damaged task file only leaves a folder unfinished.
bool read_results(const Path& source, Detail detail, const std::function<void(Record)>& visit,
                  const Notify& notify);

/// The whole record of the task with this id, label or name. Throws InputError unless there is
/// exactly one.
Record find_result(const Path& source, const std::string& task, const Notify& notify);

}  // namespace adsweep::store
