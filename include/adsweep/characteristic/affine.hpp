#pragma once

/// The affine gauge of the literature, with no shift of r, and z = 1/r:
///
///     ds^2 = -A dtau^2 + 2 dr dtau + Sigma^2 (e^B dx_perp^2 + e^(-2B) dy^2),
///     B = -(2/3) ln(tau + z) + z^4 b(z),     Sigma^3 = (tau + z) (1 + y)^3/z^3.

#include <functional>

#include "adsweep/characteristic/observables.hpp"

namespace adsweep::characteristic {

/// A coordinate along a ray that is linear in z up to the knee, and logarithmic past it. The
/// equations have a pole at z = -tau, which a knee near tau moves away from the grid.
struct KneeMap {
  double knee;
  double end;  ///< z at x = 1

  [[nodiscard]] double x(double z) const {
    return std::isinf(knee) ? z / end : std::log1p(z / knee) / std::log1p(end / knee);
  }
  [[nodiscard]] double z(double x) const {
    return std::isinf(knee) || x == 1 ? end * x : knee * std::expm1(x * std::log1p(end / knee));
  }
  /// dz/dx.
  [[nodiscard]] double slope(double x) const {
    return std::isinf(knee) ? end : (knee + z(x)) * std::log1p(end / knee);
  }
};

/// Converts data on one ray, given by b and eps in the affine gauge, to the solver's gauge.
class AffineData {
 public:
  /// Solves the radial equations for 0 <= z <= end on a grid of this size. With k = (z^4 b)' and
  /// L = tau + z they are
  ///
  ///     y'' = -2 y'/(3 L) - k (k/2 - 2/(3 L)) (1 + y),     M' = -6 L ((1 + y)^3 - 1)/z^5.
  ///
  /// With a finite knee, that grid follows a KneeMap, and `data` are on a moving grid that does
  /// too.
  AffineData(double tau, double eps, std::function<double(double)> b, double end, int points,
             double knee = infinity);

  /// How far the grid's polynomial strays from z^4 b at these places; infinite if b has no value.
  [[nodiscard]] double error_of_b(const std::vector<double>& places) const;
  /// z of the apparent horizon, the first zero of 3 tau/2 + 2 z + M z^4; missing if there is none.
  [[nodiscard]] double horizon() const;
  /// The first z at which the rays meet and the area vanishes, to a grid spacing; missing if none.
  [[nodiscard]] double caustic() const;
  /// The data in the solver's gauge, down to z, which must lie short of a caustic. Throws
  /// InputError unless 0 < z <= end.
  [[nodiscard]] RayData data(double z, int points) const;
  /// The largest difference in the shear between `data` and b, at these places.
  [[nodiscard]] double misfit(const RayData& data, const std::vector<double>& places) const;

 private:
  [[nodiscard]] double y(double z) const;
  [[nodiscard]] double radius(double z) const;
  [[nodiscard]] double shear(double z) const;

  double tau_, eps_;
  KneeMap map_;
  std::function<double(double)> b_;
  const Grid* grid_;
  std::vector<double> b_values_, y_over_z5_, mass_;
};

/// Shows the current ray of an evolution in the affine gauge. It is valid until
/// the next step.
class AffineView {
 public:
  explicit AffineView(const Evolution& evolution);

  /// z at rho. It is infinite where r has passed through 0.
  [[nodiscard]] double z(double rho) const;

  struct Functions {
    double a = missing, sigma = missing, anisotropy = missing, b = missing;
  };
  /// A, Sigma, B and b. They are missing past the edge, and A and Sigma are infinite at z = 0.
  [[nodiscard]] Functions at(double z) const;

 private:
  [[nodiscard]] double read(int row, double x) const;

  const Evolution* evolution_;
  /// 1/z = 1/rho - x^4 lag, since d(1/z) = h d(1/rho); and A = F + x^3 a_excess.
  enum Row { lag, a_excess, g_over_rho, rows };
  spectral::Fields rows_;
};

}  // namespace adsweep::characteristic
