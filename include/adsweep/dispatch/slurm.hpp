#pragma once

#include <optional>
#include <string>

#include "adsweep/store/folder.hpp"

namespace adsweep::dispatch {

/// How often a sweep may go back into the queue, unless the user says otherwise.
inline constexpr int default_max_requeues = 20;

struct Job {
  std::string id;
  std::string state;         ///< squeue's, "ENDED" once SLURM has forgotten the job, or "UNKNOWN"
  std::string cluster = {};  ///< "" for the local one

  /// Whether it may yet write to its folder.
  [[nodiscard]] bool may_be_live() const;
  /// The shell command that ends it.
  [[nodiscard]] std::string cancel_command() const;
};

/// The job last submitted for a folder, if any. A copied or moved folder has none.
std::optional<Job> job_of(const store::Folder& folder);
/// `id` is as `sbatch --parsable` prints it: "ID" or "ID;CLUSTER".
void record_job(const store::Folder& folder, const std::string& id);

/// The seconds that a run inside a SLURM job may take and still stop cleanly, or infinity.
double seconds_allowed_by_job();

}  // namespace adsweep::dispatch
