#pragma once

#include "adsweep/tuning/tune.hpp"
#include "tuning/search/characteristic_run.hpp"

namespace adsweep::tuning {

/// `tune`, with a request for each of its characteristic runs. It is not installed.
Result tune(const profile::Profile& profile, const Options& options, const Request& request);

}  // namespace adsweep::tuning
