#pragma once

// Forwards to adsweep/parallel/deadline.hpp, for programs written against release 1.0.

#include "adsweep/parallel/deadline.hpp"

namespace adsweep::dispatch {

using parallel::Deadline;
using parallel::listen_for_signals;

}  // namespace adsweep::dispatch
