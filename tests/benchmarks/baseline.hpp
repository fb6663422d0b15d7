#pragma once

#include "adsweep/adm/evolution.hpp"

namespace adsweep::benchmarks {

struct BaselineRun {
  double proper_time = 0;
  long evaluations = 0;
};

/// The paper's method on adsweep's equations and grid, with lapse 4: long double, a cosine
/// transform for each derivative, and an adaptive eighth-order Runge-Kutta method. It goes from the
/// first slice of `start` to the coordinate time `until`, and reads nothing off on the way.
BaselineRun run_baseline(const adm::Evolution& start, double until);

}  // namespace adsweep::benchmarks
