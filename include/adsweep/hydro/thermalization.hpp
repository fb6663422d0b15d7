#pragma once

#include <string>

#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {

/// The plasma is a fluid once |f/f_order(w) - 1| stays below the threshold.
struct Criterion {
  double threshold = 0.005;
  int order = 3;
  bool operator==(const Criterion&) const = default;
};

struct Thermalization {
  Estimate w, tau, temperature;
  /// The criterion comes within its error of the threshold elsewhere, so that the last crossing
  /// could be another one. The error bars then span both.
  bool grazes = false;
};

/// The last crossing of the threshold. Nothing is established unless the series goes on for long
/// enough to show that no later crossing follows.
Thermalization thermalization(const TimeSeries& series, const Criterion& criterion = {});

}  // namespace adsweep::hydro
