#pragma once

#include "adsweep/store/results.hpp"

namespace adsweep::dispatch {

struct Submission {
  Path sweep_file;
  Path folder;
  Path program;  ///< the adsweep that the job runs
  Path template_file;
  int ranks = 1;
  double seconds = 0;
  std::string launcher = "auto";  ///< "srun", "mpirun", or "auto": srun where it has PMIx
  std::vector<std::string> launcher_arguments;
  std::vector<std::string> setup;  ///< shell lines, run as they are
  std::vector<std::string> sbatch_arguments;
  int max_requeues = 20;
};

/// Checks the sweep, and returns the job script. Writes nothing.
std::string job_script(const Submission& submission, const store::Notify& notify);

/// Stores the sweep and the script in the folder, and calls sbatch. Returns the job's id. Throws
/// SystemError if the folder already has a live job or run.
std::string submit(const Submission& submission, const store::Notify& notify);

}  // namespace adsweep::dispatch
