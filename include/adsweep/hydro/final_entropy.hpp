#pragma once

#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {

struct FinalEntropy {
  Estimate entropy;
  /// Whether most of the error is the transient, which a longer run removes and a finer one does
  /// not.
  bool needs_longer_run = false;
};

/// s_f = Lambda^2, from the late stretch of the series on which Lambda is steadiest. The error is
/// the spread of Lambda^2 there, and what the error of eps adds.
FinalEntropy final_entropy(const TimeSeries& series);

}  // namespace adsweep::hydro
