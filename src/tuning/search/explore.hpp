#pragma once

#include "adsweep/tuning/tune.hpp"
#include "tuning/search/layout.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// What is kept of a run that follows the boundary. Its slices, which are large, are dropped.
struct BoundaryRun {
  hydro::TimeSeries samples;
  Bracket bracket;
  int intervals = 0;
};

/// What the exploratory runs have learnt.
struct Survey {
  Bracket bracket;
  /// The boundary saw all of the data up to the deepest cutoff, and no horizon formed.
  bool saw_everything = false;
  BoundaryRun last_run;
  int intervals = 0;  ///< from which the later stages start
  /// The least cutoff at which the ingoing ray from tau = 0 meets the apparent horizon.
  double first_crossing_origin = missing;
};

/// Production is meant to reach this w, which is past thermalization for nearly every state.
inline constexpr double production_w = 0.95;

/// The share by which the cutoff of a run to production_w should lie inside the event horizon.
double production_margin(const Bracket& bracket);

/// Stage one: moves the cutoff from the guess onto the event horizon.
Survey explore(TrialRunner& runner, const Layout& layout, const Guess& guess);

}  // namespace adsweep::tuning
