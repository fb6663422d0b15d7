#pragma once

#include "tuning/errors/rays.hpp"
#include "tuning/search/layout.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

struct InitialEntropy {
  Estimate s_i;
  RayTable rays;
  std::vector<HorizonPoint> horizon;
};

/// Stage four: the ingoing ray from tau = 0 meets the apparent horizon far inside the event
/// horizon, so s_i has runs of its own. `origin` is the least cutoff that holds that crossing, if
/// it is known.
InitialEntropy measure_initial_entropy(TrialRunner& runner, const Layout& layout, double u0_eh,
                                       double origin, int intervals);

/// Adds pairs of runs at cutoffs in between, for the rays that no stage has followed to the
/// apparent horizon. The series says which those are.
RayTable bridge_stages(TrialRunner& runner, const Layout& layout, double u0_eh, int intervals,
                       const hydro::TimeSeries& series, RayTable rays);

}  // namespace adsweep::tuning
