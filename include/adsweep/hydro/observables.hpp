#pragma once

#include <optional>

#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {

/// How far from equilibrium the stress tensor ever is. With r = p_L/eps, the weak energy condition
/// is eps >= 0 and -1 <= r <= 3, and the dominant one is eps >= 0 and -1 <= r <= 1.
struct Extremes {
  /// The extremes of r from the first sample to infinite time, where r tends to 1/3 from below.
  /// Both are missing if eps passes through zero, since r then has no bound.
  Estimate least, greatest;
  /// Each is empty if the series does not settle the question. At tau = 0 every state has r = -1
  /// exactly, so for a series that starts there, false means that r is never below -1 by more than
  /// three times its error.
  std::optional<bool> violates_weak, violates_dominant;
};

/// A series that ends before its transient has died shows violations, but establishes nothing else.
/// Throws InputError unless tau rises along the series.
Extremes extremes(const TimeSeries& series);

}  // namespace adsweep::hydro
