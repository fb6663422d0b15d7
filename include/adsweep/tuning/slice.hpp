#pragma once

#include "adsweep/tuning/accuracy.hpp"
#include "adsweep/tuning/tune.hpp"

namespace adsweep::tuning {

/// A state as data on the ingoing ray from tau0, in the terms of profile::RayState.
struct Slice {
  Accuracy accuracy;
  double tau0 = missing;
  double eps0 = missing;
  double horizon = missing;          ///< z of the apparent horizon
  double end = missing;              ///< b is known for 0 <= z <= end, a little past the horizon
  std::vector<double> coefficients;  ///< of b, as a Chebyshev series on that range

  /// It is missing outside that range.
  [[nodiscard]] double b(double z) const;
  /// b as a formula in z, with digits that give each coefficient back.
  [[nodiscard]] std::string formula() const;
  /// Even steps of z over that range, with both ends. Throws InputError for fewer than two.
  [[nodiscard]] std::vector<double> places(int points) const;
};

/// A table with this many lines gives the slice back through profile::fit.
inline constexpr int usual_slice_points = 1001;

/// Evolves the state, on finer and finer grids until eps0 and b meet the tolerance. Throws
/// InputError if no such data exist at tau0: if eps is not positive there, or if r = 1/z reaches 0
/// before the horizon.
Slice slice(const profile::Profile& profile, double tau0, const Options& options = {});

/// The same for a state given on a ray, which must not be later than tau0.
Slice slice(const profile::RayState& state, double tau0, const Options& options = {});

}  // namespace adsweep::tuning
