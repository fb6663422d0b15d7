#pragma once

#include "adsweep/tuning/run.hpp"

namespace adsweep::tuning {

/// What one ADM run shows of the event horizon's place on the initial slice. It steers the search,
/// and its two bounds check the continuation; no error bar comes from it.
struct Bracket {
  /// The ray that reached the boundary last started here, so this lies outside the horizon.
  double outside = missing;
  /// The ray through the last apparent horizon started here, so this lies inside it.
  double inside = missing;
  /// `inside`, less the known distance between the two horizons.
  Estimate event_horizon;

  [[nodiscard]] bool found() const { return event_horizon.established(); }
};

Bracket bracket_horizon(const Run& run);

/// The ingoing ray from tau = 0 meets the apparent horizon on the outgoing ray that starts at this
/// u. A run for s_i needs a deeper cutoff than that. It is missing if the run does not show it.
double first_crossing_origin(const horizon::Spacetime& spacetime);

}  // namespace adsweep::tuning
