#pragma once

#include <span>
#include <string>
#include <vector>

#include "adsweep/base/numbers.hpp"
#include "adsweep/profile/formula.hpp"

namespace adsweep::profile {

inline constexpr std::size_t fewest_fitted_points = 8;
inline constexpr std::size_t most_fitted_points = 100'000;

/// C0 at a value of x, or b at a value of z.
struct Point {
  double at = 0;
  double value = 0;
};

struct Fit {
  std::string formula;  ///< as define() reads it; it has no value beyond `end`
  double end = 0;
  std::size_t terms = 0;
  double rms_misfit = 0;
  double largest_misfit = 0;
  double largest_at = 0;  ///< where the largest misfit is
  /// The largest difference, between the points, from the next best fit in another variable.
  double uncertainty = 0;
  double least_certain_at = 0;
  /// The x^2 coefficient of C0 that the points give if it is left free.
  Estimate quadratic{};
  /// The scatter of the table about a smooth curve: its noise or rounding, if `misfit_is_noise`.
  double scatter = 0;
  bool scatter_is_relative = false;  ///< whether it is a share of the value, where that is large
  /// False if neighbouring points miss the formula alike, so that it lacks a feature of the table.
  bool misfit_is_noise = true;
  /// Where single points lie far outside the scatter.
  std::vector<double> outliers{};
  /// The solver uses the formula up to about here at most; the rest lies far behind the horizon.
  double used_end = 0;
  /// How far ln C0, or B = z^4 b, may be from the table's function up to `used_end`. It is for
  /// Definition::input_error.
  double input_error = 0;
};

/// Fits a Chebyshev series by least squares, with as many terms as the points support. `kind` is
/// c0 or b, and the points may be in any order. A fitted C0 begins as 1 + c x^2, with c = 1/2
/// unless the points say otherwise. Throws InputError if the points cannot be fitted, contradict
/// that start, are those of two curves, or are missed by the fit where the solver will use it.
Fit fit(std::vector<Point> points, Kind kind);

/// The first point that turns back, in a table that consists of a few long runs of rising or
/// falling points. In any other it is the number of points.
std::size_t second_run(std::span<const Point> points);

}  // namespace adsweep::profile
