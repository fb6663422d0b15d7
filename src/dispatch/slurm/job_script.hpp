#pragma once

#include "adsweep/dispatch/submit.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "commands.hpp"

namespace adsweep::dispatch::slurm {

Path absolute_folder(const Submission& submission);

/// The options on sbatch's command line. The user's own come last, and so they win.
Words sbatch_options(const Submission& submission);

/// The submission's template, with each @NAME@ filled in.
std::string fill_template(const Submission& submission, const sweep::Sweep& sweep);

}  // namespace adsweep::dispatch::slurm
