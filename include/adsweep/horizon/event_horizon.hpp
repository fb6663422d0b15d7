#pragma once

#include "adsweep/horizon/spacetime.hpp"

namespace adsweep::horizon {

/// The event horizon before one event on it.
struct EventHorizon {
  double origin = missing;  ///< the profile's u at which it starts
  /// Its entropy on ingoing rays, which leave the boundary at these rising times from tau = 0 on.
  std::vector<double> tau, entropy;
};

/// Follows the outgoing ray through (t, r) back to t = 0, and reads it on `rays` ingoing rays.
EventHorizon trace_event_horizon(const Spacetime& spacetime, double t, double r, int rays);

}  // namespace adsweep::horizon
