#pragma once

/// How well a fitted curve stands for its table.

#include "least_squares.hpp"

namespace adsweep::profile {

/// The two best curves with different knees. Where they disagree, the table leaves the profile
/// open.
struct Rivals {
  Curve best;
  Curve second;
};

/// The z up to which the solver may use a table of b, whose points must rise.
double used_end_of_b(std::span<const Point> points);

/// Throws InputError if the points, in the order given, follow one curve and then another.
void refuse_two_curves(std::span<const Point> as_given, std::span<const Point> rising,
                       const Curve& curve);

/// Fills in the misfits and errors of a fit that has its formula. Throws InputError if the formula
/// misses the points where the solver will use it.
void assess(std::span<const Point> points, const Rivals& curves, Kind kind, Fit& fit);

}  // namespace adsweep::profile
