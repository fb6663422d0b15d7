#pragma once

// Forwards to adsweep/parallel/pool.hpp, for programs written against release 1.0.

#include "adsweep/dispatch/stop.hpp"
#include "adsweep/parallel/pool.hpp"
#include "adsweep/store/team.hpp"

namespace adsweep::dispatch {

using parallel::dispatch;
using parallel::Pool;
using parallel::Ticket;

}  // namespace adsweep::dispatch
