#pragma once

#include <optional>
#include <string>
#include <vector>

#include "adsweep/dispatch/process.hpp"

// Runs SLURM's commands without the variables that would change their meaning, and reads their
// output past the banners that sites add.
namespace adsweep::dispatch::slurm {

using Words = std::vector<std::string>;

/// The variable's value, or "" if it is not set.
std::string variable(const char* name);

/// Runs squeue on `clusters`, or on the local cluster if that is "". The user's SQUEUE_* filters
/// do not apply, jobs in every state and partition are listed, and times are Unix times.
Finished squeue(const std::string& clusters, const Words& arguments);

/// Runs `sbatch --parsable`. Inside a job, that job's own variables do not reach the new one.
Finished sbatch(const Words& arguments);

/// Runs scontrol on the local cluster.
Finished scontrol(const Words& arguments);

/// The text's lines, each trimmed.
Words lines_of(const std::string& text);

bool is_job_id(std::string_view text);

}  // namespace adsweep::dispatch::slurm
