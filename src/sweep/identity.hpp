#pragma once

#include "adsweep/sweep/task.hpp"

namespace adsweep::sweep {

/// identify(), given the profile's printed form, which a family's members share.
TaskId identify(const Task& task, const std::string& formula);

}  // namespace adsweep::sweep
