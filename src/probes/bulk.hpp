#pragma once

#include <functional>

#include "adsweep/base/numbers.hpp"

namespace adsweep::probes {

/// A function's value, and its partial derivatives.
struct Function {
  double value = 0, by_tau = 0, by_rho = 0;
};

/// The metric at one place, in the areal gauge. With t = tau + rho,
///
///     rho^2 ds^2 = h (-(1 - U) dtau^2 - 2 dtau drho) + e^P dx_perp^2 + t^2 e^(-2P) dy^2.
///
/// U, ln h and P vanish in empty AdS, and otherwise fall at least as rho^4 towards the boundary.
struct Geometry {
  Function u, log_h, p;
};

/// A spacetime between two ingoing rays. By default it is empty AdS.
struct Bulk {
  double first_tau = -infinity, last_tau = infinity;
  /// The metric at (tau, rho). Where that is deeper than the bulk is known, U is missing.
  std::function<Geometry(double, double)> at = [](double, double) { return Geometry{}; };
};

/// A bulk that gives M, g and H of characteristic/equations.hpp, and must outlive its view. Then
/// U = -2 M rho^4/K, ln h = rho^5 H and P = rho^3 g.
Bulk view_of(const auto& bulk) {
  const auto at = [&bulk](double tau, double rho) {
    const auto [mass, g, focusing] = bulk.at(tau, rho);
    const double inverse_k = 1 / (3 * tau + 2 * rho);
    const double rho_3 = rho * rho * rho, rho_4 = rho * rho_3;
    const double u = -2 * rho_3 * inverse_k;
    return Geometry{{u * rho * mass.value, u * rho * (mass.rate - 3 * inverse_k * mass.value),
                     u * (rho * mass.slope + (4 - 2 * rho * inverse_k) * mass.value)},
                    {rho_4 * rho * focusing.value, rho_4 * rho * focusing.rate,
                     rho_4 * (rho * focusing.slope + 5 * focusing.value)},
                    {rho_3 * g.value, rho_3 * g.rate, rho_3 * g.slope + 3 * rho * rho * g.value}};
  };
  return {bulk.first_tau(), bulk.last_tau(), at};
}

/// The z of the affine gauge, 1/z = 1/rho - (the integral of (h - 1)/rho^2 from the boundary). It
/// is infinite where that is not positive.
double affine_z(const Bulk& bulk, double tau, double rho);

}  // namespace adsweep::probes
