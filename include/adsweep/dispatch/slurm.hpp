#pragma once

#include <optional>
#include <string>

#include "adsweep/store/folder.hpp"

namespace adsweep::dispatch {

struct Job {
  std::string id;
  std::string state;  ///< squeue's, "ENDED" once SLURM has forgotten the job, or "UNKNOWN"

  /// Whether it may yet write to its folder.
  [[nodiscard]] bool may_be_live() const;
};

/// The job last submitted for a folder, if any. That of a copied or moved folder is not its own.
std::optional<Job> job_of(const store::Folder& folder);
void record_job(const store::Folder& folder, const std::string& id);

/// The seconds that a run inside a SLURM job may take and still stop cleanly; else infinity.
double seconds_allowed_by_job();

}  // namespace adsweep::dispatch
