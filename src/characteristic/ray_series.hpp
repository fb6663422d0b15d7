#pragma once

/// The inner loops of Bulk, which a probe calls some hundred times for each of its surfaces.

#include <array>
#include <span>
#include <vector>

namespace adsweep::characteristic {

/// Four functions of x, or one Chebyshev coefficient of each.
using FourValues = std::array<double, 4>;

/// The Chebyshev series of four functions on one ray, and their rates at fixed x.
struct RaySeries {
  /// The rays through which a polynomial in tau goes. It is then about as accurate as the steps.
  static constexpr int rays_in_stencil = 10;
  /// The largest of grid_sizes().
  static constexpr int most_terms = 256;

  struct Sums {
    FourValues value, by_x, rate;
  };

  /// Interpolates to `tau` between at most rays_in_stencil rays, which have one of `times` each.
  /// The length of each series must be one of grid_sizes().
  void interpolate(std::span<const double> times, const std::vector<FourValues>* rays, double tau);
  [[nodiscard]] Sums sum(double x) const;

  int terms;
  alignas(sizeof(FourValues)) std::array<FourValues, most_terms> series, rates;
};

}  // namespace adsweep::characteristic
