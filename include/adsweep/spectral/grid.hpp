#pragma once

#include <vector>

namespace adsweep::spectral {

/// The value and first two derivatives of a function at a point.
struct Jet {
  double value = 0;
  double first = 0;
  double second = 0;
};

/// n + 1 Chebyshev points X_j = sin^2(theta_j/2), theta_j = pi j/n, mapped onto [0, u0] by
///
///     u = u0 [1 - sinh(k (1 - X)) / sinh k].
///
/// The crowding k packs points into the layer of width u0 exp(-k) at the edge. It makes them
/// nearly even in the tortoise coordinate, and so suits waves and the stable step alike.
class Grid {
 public:
  Grid(int intervals, double u0, double crowding);

  [[nodiscard]] int intervals() const { return intervals_; }
  [[nodiscard]] int points() const { return intervals_ + 1; }
  [[nodiscard]] double u0() const { return u0_; }

  [[nodiscard]] double chebyshev(int j) const { return x_[j]; }
  [[nodiscard]] double u(int j) const { return static_cast<double>(u_[j]); }
  [[nodiscard]] long double u_extended(int j) const { return u_[j]; }
  /// 1 - u/u0, which keeps its relative accuracy near the edge.
  [[nodiscard]] double gap(int j) const { return gap_[j]; }
  /// du/dX and d2u/dX2.
  [[nodiscard]] double slope(int j) const { return slope_[j]; }
  [[nodiscard]] double bend(int j) const { return -crowding_ * crowding_ * u0_ * gap_[j]; }

  /// The Chebyshev coordinate X of the place where 1 - u/u0 = gap.
  [[nodiscard]] double locate(double gap) const;

  /// The polynomial through the values f, at X.
  [[nodiscard]] double interpolate(const double* f, double x) const;
  /// The weights w[j] for which interpolate(f, x) is the sum of w[j] f[j].
  [[nodiscard]] std::vector<double> weights(double x) const;

  /// f and its u-derivatives at u = 0. They are sums of differences of values, which round less
  /// than a transform does. If `weight` is given, they are those of the product of f and `weight`.
  [[nodiscard]] Jet at_boundary(const double* f, const double* weight = nullptr) const;

 private:
  int intervals_;
  double u0_;
  double crowding_;
  std::vector<long double> u_;
  std::vector<double> x_, gap_, slope_, barycentric_, first_row_, second_row_;
};

/// The smallest number of intervals, not below `wanted`, whose transforms are fast.
int fast_size(double wanted);

}  // namespace adsweep::spectral
