#pragma once

// Forwards to adsweep/parallel/team.hpp, for programs written against release 1.0.

#include "adsweep/parallel/team.hpp"

namespace adsweep::store {

using parallel::from_bytes;
using parallel::Stopped;
using parallel::Team;
using parallel::to_bytes;
using parallel::wait_until;

}  // namespace adsweep::store
