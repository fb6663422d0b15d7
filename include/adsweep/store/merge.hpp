#pragma once

#include "adsweep/store/results.hpp"
#include "adsweep/store/team.hpp"

namespace adsweep::store {

/// All ranks write results.h5 collectively, each its share of the results. Rank 0 must hold the
/// lock, and alone is notified. The file is read back before it takes its name, so a failure or a
/// stop leaves the folder as it was. `poll` may throw Stopped. Returns the number of rows.
std::size_t merge(const Team& team, const Folder& folder, const Notify& notify,
                  const std::function<void()>& poll = {});

/// The same into another file, alone and with no lock, so that it is safe during a run.
void write_snapshot(const Folder& folder, const Path& path, const Notify& notify);

/// Whether results.h5 holds that many tasks, and nothing has been stored since it was written.
bool is_merged(const Folder& folder, std::size_t tasks);

}  // namespace adsweep::store
