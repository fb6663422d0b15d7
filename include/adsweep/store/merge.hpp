#pragma once

#include "adsweep/store/results.hpp"
#include "adsweep/store/team.hpp"

namespace adsweep::store {

/// Writes results.h5 afresh. All ranks must call this. Rank 0 must hold the lock, and only its
/// `notify` is called. `poll` may throw Stopped. Returns the number of rows.
///
/// Each rank writes its share through parallel HDF5. If that fails, or HDF5 is serial, rank 0
/// writes alone. The file is read back before it takes its name, so a failure or a stop leaves the
/// folder as it was. If MPI-IO hangs in opening or closing the file, the process exits with the
/// code 3.
std::size_t merge(const parallel::Team& team, const Folder& folder, const Notify& notify,
                  const std::function<void()>& poll = {});

/// Throws SystemError on all ranks if the last merge had to leave out tasks that damage has cost.
/// results.h5 remembers them until they are stored again or leave the sweep.
void expect_no_loss(const parallel::Team& team, const Folder& folder);

/// Merges the folder into the file `path`. It uses this process alone and takes no lock, so it is
/// safe during a run.
void write_snapshot(const Folder& folder, const Path& path, const Notify& notify);

/// A temporary name for a file outside a results folder, such as a snapshot, where no later run
/// would tidy up. The file is removed at the end of the scope, or when SIGINT, SIGTERM or SIGHUP
/// ends the process. What a process that was killed outright left for the same target is removed at
/// the start.
class TemporaryFile {
 public:
  explicit TemporaryFile(const Path& target);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  [[nodiscard]] const Path& path() const { return path_; }

 private:
  Path path_;
  std::vector<int> signals_;  ///< those that it handles
};

/// Whether results.h5 holds at least that many tasks, and is up to date: see Inventory::is_merged.
bool is_merged(const Folder& folder, std::size_t tasks);

/// The kind and version of the HDF5 that adsweep was built with: "parallel HDF5 1.10.8".
std::string hdf5_library();

/// Call this before MPI starts. If HDF5 starts after MPI, it shuts down inside MPI_Finalize, where
/// it crashes if a full disk kept it from closing a file.
void start_hdf5();

}  // namespace adsweep::store
