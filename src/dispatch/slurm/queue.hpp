#pragma once

#include "adsweep/dispatch/slurm.hpp"
#include "adsweep/dispatch/submit.hpp"
#include "commands.hpp"

namespace adsweep::dispatch::slurm {

Path script_of(const store::Folder& folder);

/// Stores the job's id and cluster in the folder.
void record(const store::Folder& folder, const Job& job);

/// Gives the folder's script to sbatch, with `options` before it and `script_arguments` after it,
/// and records the job. If sbatch names no job, the queue is searched for it. Throws SystemError
/// if there is none.
Queued enqueue(const store::Folder& folder, Words options, const Words& script_arguments,
               const store::Notify& notify);

}  // namespace adsweep::dispatch::slurm
