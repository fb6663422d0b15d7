#pragma once

#include <optional>

#include "adsweep/horizon/spacetime.hpp"

namespace adsweep::horizon {

/// The two branches of the apparent horizon on a slice, as r; missing where there is none.
struct Branches {
  double outer = missing;
  double inner = missing;
};

/// The first zero of the outgoing expansion, going in from the boundary, and the next one.
Branches apparent_horizon(const Spacetime& spacetime, int slice);

/// Where an ingoing ray first meets the apparent horizon, which may be on the inner branch.
struct Crossing {
  double t = missing;
  double r = missing;
  /// s = t a b c^2/(pi^3 u^(3/2)). The paper prints u for u^(3/2). The error is that of
  /// interpolating between slices alone.
  Estimate entropy;
  double curvature = missing;  ///< R_abcd R^abcd, if the spacetime holds it
};

/// The crossing of the ray that leaves the boundary at proper time tau. There is none if the ray
/// does not reach the apparent horizon within the slices.
std::optional<Crossing> cross_horizon(const Spacetime& spacetime, double tau);

}  // namespace adsweep::horizon
