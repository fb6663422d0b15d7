#pragma once

#include <cmath>
#include <limits>
#include <numbers>

namespace adsweep {

/// Stands for a value that is not established.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double pi = std::numbers::pi;

/// gamma = sqrt(3) pi^2 / 2, in units of T(0) = 1. Profiles are functions of x = gamma u.
inline constexpr long double gamma_extended = std::numbers::sqrt3_v<long double> *
                                              std::numbers::pi_v<long double> *
                                              std::numbers::pi_v<long double> / 2;
inline constexpr double gamma_scale = static_cast<double>(gamma_extended);

/// A value with an absolute error estimate.
struct Estimate {
  double value = missing;
  double error = missing;

  [[nodiscard]] bool established() const { return std::isfinite(value) && std::isfinite(error); }
  [[nodiscard]] double relative_error() const {
    return established() ? error / std::abs(value) : infinity;
  }
};

template <class T>
constexpr T square(T x) {
  return x * x;
}

}  // namespace adsweep
