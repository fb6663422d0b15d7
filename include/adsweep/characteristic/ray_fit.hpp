#pragma once

#include <vector>

#include "adsweep/characteristic/system.hpp"

namespace adsweep::characteristic {

/// Solves (tau + rho)/rho^3 = area for rho. It is missing unless tau >= 0 and area > 0.
double radius_of_area(double tau, double area);

/// Least-squares fits of the shear B + (2/3) ln(tau + rho) on a ray, by rho^4 times a polynomial,
/// of every degree at once. The shear is not divided by rho^4 first, which would amplify its noise.
/// A term linear in rho is fitted too, and thrown away. It is an error of the ADM run, which the
/// polynomial could imitate only by a spike at the boundary.
class RayFit {
 public:
  /// `rho` rises, crowded at both ends. Throws InputError unless there are at least eight points.
  RayFit(double tau, const std::vector<double>& rho, const std::vector<double>& shear);
  /// For a moving grid, on which the points lie at 0 < x <= 1. The shear is fitted by rho^3 x times
  /// a polynomial in x, and rho by x times another.
  RayFit(double tau, const std::vector<double>& x, const std::vector<double>& rho,
         const std::vector<double>& shear);

  [[nodiscard]] int highest_degree() const { return static_cast<int>(shear_.size()) - 1; }
  /// The root-mean-square residual of the fit of this degree.
  [[nodiscard]] double misfit(int degree) const;
  /// The data down to the last rho, on a grid with room for the products of the fit. The mass is 0.
  [[nodiscard]] RayData data(int degree) const;
  /// The same on a grid of this size.
  [[nodiscard]] RayData data(int degree, int points) const;

 private:
  /// The polynomials are orthonormal on the points, with next_norm q[k+1] = (x - shift) q[k] -
  /// norm q[k-1] (Forsythe's method).
  struct Term {
    double norm, shift;
    double coefficient, of_drift;  ///< of q[k] in the values, and in the term that is thrown away
    double drift, misfit;          ///< that term's size and the residual, in the fit up to q[k]
  };
  using Terms = std::vector<Term>;

  static Terms expand(const std::vector<double>& x, std::vector<double> weight,
                      std::vector<double> values, std::vector<double> drift);
  static double sum(const Terms& terms, int degree, double x);
  [[nodiscard]] int degree_of_rho(int degree) const;
  void require_degree(int degree) const;

  double tau_, depth_;
  Terms shear_, rho_;  ///< rho_ is empty for a linear grid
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
