#pragma once

#include "adsweep/dispatch/slurm.hpp"
#include "adsweep/store/results.hpp"

namespace adsweep::dispatch {

struct Submission {
  Path sweep_file;
  Path folder;
  Path program;  ///< the adsweep that the job runs
  Path template_file;
  int ranks = 1;
  double seconds = 0;
  std::string launcher = "auto";  ///< "srun", "mpirun", or "auto": srun if it suits the MPI
  std::vector<std::string> launcher_arguments;
  std::vector<std::string> setup;  ///< shell lines, run as they are
  std::vector<std::string> sbatch_arguments;
  int max_requeues = default_max_requeues;
};

/// Checks the sweep, and returns the job script. Writes nothing.
std::string job_script(const Submission& submission, const store::Notify& notify);

struct Queued {
  std::string id;
  std::string cluster;  ///< "" for the local one
  int exit_code = 0;    ///< the job's, if sbatch was told to wait for it
};

/// Stores the sweep and the script in the folder, and calls sbatch. Throws InputError for a bad
/// submission, and SystemError if sbatch fails or the folder already has a live job or run.
Queued queue_job(const Submission& submission, const store::Notify& notify);

/// The same, but returns only the job's id.
std::string submit(const Submission& submission, const store::Notify& notify);

}  // namespace adsweep::dispatch
