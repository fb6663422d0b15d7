#pragma once

#include "adsweep/horizon/spacetime.hpp"

namespace adsweep::horizon {

enum class Direction { ingoing = 1, outgoing = -1 };

/// Where the radial light ray through (t, r) is at the time `until`, earlier or later. A ray that
/// has passed the boundary has a negative r.
double follow_ray(const Spacetime& spacetime, Direction direction, double t, double r,
                  double until);

/// The profile's u from which the outgoing ray through (t, r) started at t = 0.
double origin_of_outgoing_ray(const Spacetime& spacetime, double t, double r);

/// The time at which the ingoing ray through (t, r) left the boundary; missing if it started on the
/// initial slice.
double departure_time(const Spacetime& spacetime, double t, double r);

/// The coordinate time at which the boundary's proper time is tau. It is missing outside the
/// slices.
double boundary_time(const Spacetime& spacetime, double tau);

}  // namespace adsweep::horizon
