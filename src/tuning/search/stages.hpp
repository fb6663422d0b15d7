#pragma once

/// The two stages of the ADM search for u0.

#include "adsweep/tuning/tune.hpp"
#include "tuning/errors/cross_check.hpp"
#include "tuning/search/layout.hpp"

namespace adsweep::tuning {

/// What the exploratory runs have learnt.
struct Survey {
  Bracket bracket;
  /// The boundary saw all of the data up to the deepest cutoff, and no horizon formed.
  bool saw_everything = false;
  std::optional<AdmTrial> last_run;
  int intervals = plain_intervals;  ///< from which production starts
  /// The least cutoff at which the ingoing ray from tau = 0 meets the apparent horizon.
  double first_crossing_origin = missing;
};

/// The share by which the tuned cutoff lies inside the event horizon. Most runs then meet the
/// singularity near w = 0.9, which is past thermalization.
inline constexpr double production_margin = 3e-3;
/// Past this many intervals, an ADM run that only steers or checks costs more than all other
/// stages.
inline constexpr int costly_intervals = 128;

/// The stage "explore" moves the cutoff from the guess onto the event horizon. After each run:
///
///     it shows an apparent horizon    the next cutoff lies just inside its Bracket's estimate;
///     the boundary saw all its data   the cutoff lay outside the horizon, and moves in;
///     it ended before either          the grid grows.
///
/// It stops once the horizon is known to half of production_margin, or finer grids do not help.
Survey explore(TrialRunner& runner, const Layout& layout, const Guess& guess);

/// The stage "produce": ADM at the tuned cutoff, through thermalization where that is cheap. It is
/// the paper's result, and the check on the next stage. It sharpens the survey's bracket, and uses
/// up its last run, which serves as the coarsest one if it has gone as far.
Production produce(TrialRunner& runner, const Layout& layout, Survey& survey);

}  // namespace adsweep::tuning
