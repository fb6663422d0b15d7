#pragma once

#include "adsweep/tuning/run.hpp"

namespace adsweep::tuning {

/// What one evolution shows of the event horizon's place on the initial slice.
struct Bearing {
  /// The ray that reached the boundary last started here, so this lies outside the horizon.
  double outside = missing;
  /// The ray through the last apparent horizon started here, so this lies inside it.
  double inside = missing;
  /// `inside`, less the known distance between the two horizons.
  Estimate event_horizon;
  /// The factor of the law in approach_gap.
  double approach = missing;

  [[nodiscard]] bool found() const { return event_horizon.established(); }
};

Bearing take_bearing(const Run& run);

/// w^(2/3) exp(-3 pi w), as which approach_gap falls.
double approach_law(double w);

/// 1 - u/u0_eh for the ray that reaches the boundary at w.
double approach_gap(const Bearing& bearing, double w);

}  // namespace adsweep::tuning
