#pragma once

namespace adsweep::horizon {

/// The tortoise coordinate r = integral of dz/a from the boundary, z = sqrt(u), in units of
/// sqrt(u0), at gap = 1 - u/u0. Light moves in it at the speed alpha/d. The edge is at infinity.
double tortoise(double gap);

/// The inverse of tortoise(): the gap 1 - u/u0 at r.
double gap_at(double r);

}  // namespace adsweep::horizon
