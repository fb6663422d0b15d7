#pragma once

/// The two stages of the ADM search for u0.

#include "adsweep/tuning/tune.hpp"
#include "tuning/errors/cross_check.hpp"
#include "tuning/search/layout.hpp"

namespace adsweep::tuning {

/// What the runs of the search have learnt.
struct Survey {
  Bracket bracket;  ///< the narrowest
  /// The least cutoff at which the ingoing ray from tau = 0 meets the apparent horizon.
  double first_crossing_origin = missing;
  /// The boundary saw all of the data up to the deepest cutoff, and no horizon formed.
  bool saw_everything = false;

  void include(const AdmTrial& trial) {
    if (trial.bracket.width() < bracket.width()) bracket = trial.bracket;
    first_crossing_origin = std::fmax(first_crossing_origin, first_crossing(trial).origin);
  }
};

/// The stage "explore" moves the cutoff from the guess to the event horizon. After each run:
///
///     it shows an apparent horizon    the next cutoff is the inner end of its Bracket;
///     the boundary saw all its data   the cutoff lay outside the horizon, and moves in;
///     it ended before either          the grid grows, unless there is a bracket already.
///
/// It stops once the bracket is narrow, or no longer shrinks.
Survey explore(TrialRunner& runner, const Layout& layout, const Guess& guess);

/// The stage "produce": ADM at the tuned cutoff, through thermalization where that is cheap. It is
/// the paper's result, and the check on the next stage. Each run tunes the cutoff of the next.
Production produce(TrialRunner& runner, const Layout& layout, Survey& survey);

}  // namespace adsweep::tuning
