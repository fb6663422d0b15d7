#pragma once

#include <algorithm>
#include <numbers>

namespace adsweep::hydro {

/// Where a function with one hump between `low` and `high` is greatest, which may be at an end. It
/// is a golden-section search; those of GSL need a point that is higher than both ends.
double find_peak(const auto& function, double low, double high) {
  // These rounds narrow the interval by 2e-7, which leaves an error of 4e-14 of the hump's height.
  constexpr int rounds = 32;
  constexpr double ratio = std::numbers::phi - 1;
  double left = high - ratio * (high - low), right = low + ratio * (high - low);
  double at_left = function(left), at_right = function(right);
  for (int i = 0; i < rounds; ++i) {
    if (at_left > at_right) {
      high = right, right = left, at_right = at_left;
      at_left = function(left = high - ratio * (high - low));
    } else {
      low = left, left = right, at_left = at_right;
      at_right = function(right = low + ratio * (high - low));
    }
  }
  return at_left > at_right ? left : right;
}

/// Whether a smooth function with these values at three successive samples may reach `level`
/// between the outer two. A parabola's top exceeds the middle value by at most an eighth of the
/// fall to the lower side, and the whole fall is allowed for.
inline bool may_peak_above(double level, double left, double middle, double right) {
  return middle >= left && middle >= right && 2 * middle - std::min(left, right) >= level;
}

}  // namespace adsweep::hydro
