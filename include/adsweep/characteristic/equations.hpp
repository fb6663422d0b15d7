#pragma once

/// Einstein's equations on ingoing light rays, at one point, for the metric
///
///     ds^2 = h (-F dtau^2 + 2 dr dtau) + S^(2/3) (e^B dx_perp^2 + e^(-2B) dy^2),   rho = 1/r,
///     S = L/rho^3,   B = -(2/3) ln L + rho^3 g,   F = 1/rho^2 + 2 M rho^2/K,   ln h = rho^5 H,
///
/// where L = tau + rho and K = 3 tau + 2 rho. The area S fixes the radial coordinate, so that each
/// radial equation is a quadrature. A prime is d/drho, and P = 3 g/rho + g'. A dot is the
/// derivative along outgoing rays. tools/derive_characteristic.py derives all of this.

#include <cmath>

#include "adsweep/base/numbers.hpp"

namespace adsweep::characteristic {

/// A place, with the factors that the equations share.
struct Place {
  double tau, rho, length, inverse_k, inverse_root_length;
};

[[gnu::always_inline]] inline Place place_at(double tau, double rho) {
  return {tau, rho, tau + rho, 1 / (3 * tau + 2 * rho), 1 / std::sqrt(tau + rho)};
}

[[gnu::always_inline]] inline double cube(double x) { return x * x * x; }

/// The entropy S/pi^3 of the surface at this place.
inline double entropy_at(double tau, double rho) { return (tau + rho) / cube(pi * rho); }

/// 3 tau/2 + 2 rho + M rho^4, which is L rho times the expansion of outgoing rays.
[[gnu::always_inline]] inline double expansion(double tau, double rho, double mass) {
  return 1.5 * tau + rho * (2 + mass * cube(rho));
}

/// Outgoing rays obey drho/dtau = -1/2 - M rho^4/K.
[[gnu::always_inline]] inline double outgoing_speed(double tau, double rho, double mass) {
  return -0.5 - mass * rho * cube(rho) / (3 * tau + 2 * rho);
}

/// The right side of rho H' + 5 H = P (2 - (3/2) L rho^3 P)/K.
[[gnu::always_inline]] inline double focusing_source(const Place& x, double p) {
  return p * (2 - 1.5 * x.length * cube(x.rho) * p) * x.inverse_k;
}

/// M' = -6 L (h - 1)/rho^5, given h_excess = (h - 1)/rho^5.
[[gnu::always_inline]] inline double mass_source(const Place& x, double h_excess) {
  return -6 * x.length * h_excess;
}

/// W is defined by B_dot = -1/(3 L) + rho^3 W/sqrt(L). This is the right side of
///
///     rho W' + 3 W/2 = [2 M rho/(3 L) - P (3 tau/2 + 2 rho + M rho^4)]/(2 sqrt(L)).
[[gnu::always_inline]] inline double wave_source(const Place& x, double p, double mass) {
  const double inverse_length = x.inverse_root_length * x.inverse_root_length;
  return (2.0 / 3 * mass * x.rho * inverse_length - p * expansion(x.tau, x.rho, mass)) *
         x.inverse_root_length / 2;
}

/// dg/dtau = W/sqrt(L) + P/2 + M rho (rho^3 P - 2/(3 L))/K, at fixed rho.
[[gnu::always_inline]] inline double shear_rate(const Place& x, double p, double mass, double w) {
  const double inverse_length = x.inverse_root_length * x.inverse_root_length;
  return w * x.inverse_root_length + p / 2 +
         mass * x.rho * (cube(x.rho) * p - 2.0 / 3 * inverse_length) * x.inverse_k;
}

/// dM/dtau = -M/(3 tau) - P at the boundary, which is energy conservation.
inline double boundary_mass_rate(double tau, double mass, double p) {
  return -mass / (3 * tau) - p;
}

/// A function's value, and its derivatives by rho and by tau at fixed rho.
struct Local {
  double value, slope, rate;
};

/// The functions from which the curvature and the constraint follow. The rate of P is not used.
struct Point {
  double tau, rho;
  Local p, log_h, mass, w;
};

/// The one Einstein equation that the evolution does not use. With S = e^(3 sigma), it is
///
///     sigma_dot_dot + sigma_dot^2 - (F_r/2 + (ln h)_dot) sigma_dot + B_dot^2/2 = 0.
///
/// The result is the sum of the four terms, divided by the sum of their sizes and 1/rho^2.
double constraint(const Point& x);

/// R_abcd R^abcd on a solution: 40 in empty AdS, and 112 on a static horizon.
double curvature_invariant(const Point& x);

}  // namespace adsweep::characteristic
