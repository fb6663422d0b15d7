#pragma once

// Forwards to adsweep/parallel/session.hpp, for programs written against release 1.0.

#include "adsweep/parallel/session.hpp"

namespace adsweep::dispatch {

using parallel::launcher_rank;
using parallel::mpi_library;
using parallel::Session;
using parallel::srun_plugins;

}  // namespace adsweep::dispatch
