#pragma once

#include <functional>

#include "adsweep/store/team.hpp"

namespace adsweep::cli {

/// Only rank 0 speaks and sets the exit code, and it does both before MPI ends: a launcher kills
/// all ranks as soon as one fails.
int on_all_ranks(const std::function<int(const store::Team&)>& command);

}  // namespace adsweep::cli
