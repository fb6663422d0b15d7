#pragma once

#include "adsweep/store/results.hpp"
#include "adsweep/store/team.hpp"

namespace adsweep::store {

/// Writes results.h5 afresh. All ranks must call this. Rank 0 must hold the lock, and only its
/// `notify` is called. `poll` may throw Stopped. Returns the number of rows.
///
/// Each rank writes its share, and needs neither MPI-IO nor file locks for that. If it fails, rank
/// 0 tries alone. The file is read back before it takes its name, so a failure or a stop leaves the
/// folder as it was.
std::size_t merge(const parallel::Team& team, const Folder& folder, const Notify& notify,
                  const std::function<void()>& poll = {});

/// Merges the folder into the file `path`. It uses this process alone and takes no lock, so it is
/// safe during a run.
void write_snapshot(const Folder& folder, const Path& path, const Notify& notify);

/// Whether results.h5 holds at least that many tasks, and is up to date: see Inventory::is_merged.
bool is_merged(const Folder& folder, std::size_t tasks);

/// Call this before MPI starts. If HDF5 starts after MPI, it shuts down inside MPI_Finalize, where
/// it crashes if a full disk kept it from closing a file.
void start_hdf5();

}  // namespace adsweep::store
