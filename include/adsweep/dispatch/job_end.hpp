#pragma once

#include "adsweep/dispatch/status.hpp"
#include "adsweep/store/results.hpp"

// What a SLURM job does once its run has ended.
namespace adsweep::dispatch {

/// What the job script knows at that point.
struct JobEnd {
  int exit_code = 0;            ///< of the launcher
  bool launched = true;         ///< false if a signal came during the set-up lines
  bool terminated = false;      ///< the job got SIGTERM: someone cancelled it, or SLURM ends it
  std::size_t done_before = 0;  ///< the tasks that had a result when the job began
  int requeues = 0;             ///< how often the sweep has gone back into the queue
  int max_requeues = 0;
};

struct NextStep {
  bool requeue = false;
  std::string message;  ///< for the job's log
  int exit_code = 0;    ///< of the job, unless it is requeued
};

/// Decides from the facts alone. The job is requeued only if it was not terminated, the run did not
/// fail, a task got done, and max_requeues is not reached. The exit code is 0 or 1 only if the
/// sweep is complete and merged.
NextStep next_step(const JobEnd& end, const FolderStatus& status);

/// Ends the job that this process runs in: it logs the next step, and requeues the job if that is
/// due. Where requeueing is forbidden, it submits a successor with `sbatch_options`. Returns the
/// job's exit code. From now on, this process ignores SIGTERM.
int end_job(const Path& folder, JobEnd end, const std::vector<std::string>& sbatch_options,
            const store::Notify& log);

}  // namespace adsweep::dispatch
