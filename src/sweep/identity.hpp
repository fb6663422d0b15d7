#pragma once

#include "adsweep/sweep/task.hpp"

namespace adsweep::sweep {

/// The same as identify(task), but `formula` is the profile as it prints. All members of a family
/// share that text, so the caller need print it only once.
TaskId identify(const Task& task, const std::string& formula);

}  // namespace adsweep::sweep
