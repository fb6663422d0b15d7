#pragma once

#include "adsweep/sweep/task.hpp"

namespace adsweep::sweep {

/// What the probes add to a task's identity, which is nothing if there are none.
std::string identity_of(const std::vector<probes::Request>& requests);

/// The same as identify(task), but `formula` is the profile as it prints, and `probes` is their
/// identity. Many tasks share those texts, so the caller need make them only once.
TaskId identify(const Task& task, const std::string& formula, const std::string& probes);

}  // namespace adsweep::sweep
