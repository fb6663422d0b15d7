#pragma once

#include "adsweep/horizon/spacetime.hpp"

namespace adsweep::horizon {

/// The part of the event horizon that lies in the past of one event on it.
struct EventHorizon {
  double origin = missing;  ///< the profile's u at which it starts
  /// Its entropy on ingoing rays, which leave the boundary at these rising times from tau = 0 on.
  std::vector<double> tau, entropy;
};

/// Follows the outgoing ray through (t, r) back to t = 0, and reads its entropy where `rays`
/// ingoing rays cross it. Nothing is found if t lies outside the slices. Throws InputError for
/// fewer than 2 rays.
EventHorizon trace_event_horizon(const Spacetime& spacetime, double t, double r, int rays);

}  // namespace adsweep::horizon
