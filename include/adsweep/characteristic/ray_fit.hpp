#pragma once

#include <vector>

#include "adsweep/characteristic/system.hpp"

namespace adsweep::characteristic {

/// Solves (tau + rho)/rho^3 = area for rho. It is missing unless tau >= 0 and area > 0.
double radius_of_area(double tau, double area);

/// Least-squares fits of the shear B + (2/3) ln(tau + rho) on a ray, by rho^4 times a polynomial,
/// of every degree at once. The shear is not divided by rho^4 first, which would amplify its noise.
class RayFit {
 public:
  /// `rho` rises, crowded at both ends. Throws InputError unless there are at least eight points.
  RayFit(double tau, const std::vector<double>& rho, const std::vector<double>& shear);

  [[nodiscard]] int highest_degree() const { return static_cast<int>(terms_.size()) - 1; }
  /// The root-mean-square residual of the fit of this degree.
  [[nodiscard]] double misfit(int degree) const;
  /// The data down to the last rho, on a grid with room for the products of the fit. The mass is 0.
  [[nodiscard]] RayData data(int degree) const;

 private:
  /// The polynomials are orthonormal on the points, with next_norm q[k+1] = (x - shift) q[k] -
  /// norm q[k-1] (Forsythe's method).
  struct Term {
    double norm, shift, coefficient, misfit;
  };

  void require_degree(int degree) const;

  double tau_, depth_;
  std::vector<Term> terms_;
};

/// |grad ln S|^2 at one place.
struct Gradient {
  double rho, squared;
};

/// The mass that fits the gradients best, given the g of `data`. At each place
///
///     M = h S^2 rho^2 |grad ln S|^2/(2 K) - (3 tau/2 + 2 rho)/rho^4.
///
/// Read in the bulk like this, the mass is far more accurate than from an ADM run's eps. Its error
/// is the scatter of the places about it.
Estimate mass_from_gradients(const RayData& data, const std::vector<Gradient>& gradients);

}  // namespace adsweep::characteristic
