#pragma once

#include "adsweep/dispatch/slurm.hpp"

namespace adsweep::dispatch {

struct Progress {
  std::size_t total = 0;
  std::size_t done = 0;           ///< tasks with a result, of any status
  std::size_t failed = 0;         ///< of those, the ones that are not ok
  double seconds_left = missing;  ///< missing while it cannot be foretold
};

struct FolderStatus {
  Progress progress;
  /// How many tasks have each cause, and one of them.
  struct Group {
    std::size_t count = 0;
    sweep::TaskId example = 0;
  };
  std::array<Group, tuning::cause_infos.size()> causes;
  std::optional<std::string> writer;  ///< who holds the lock
  std::optional<Job> job;
  bool merged = false;
  std::size_t unchecked = 0;          ///< see store::lacks_cross_check
  std::vector<std::string> damage{};  ///< a message for each damaged file
  std::string loss{};                 ///< what to tell the user if damage has cost results
};

/// Takes a folder or a merged file. It reads no series, so it is quick, and it is safe during a
/// run.
FolderStatus read_status(const Path& source);

/// Stores a run's estimate of the seconds per remaining task, from which read_status gives the time
/// to go. A failure to write it is ignored.
void publish_pace(const store::Folder& folder, const Progress& progress);

}  // namespace adsweep::dispatch
