#pragma once

/// Einstein's equations at one point, for the metric
///
///     ds^2 = (-a^2 alpha^2 dt^2 + t^2 a^2 b^2 dy^2 + c^2 dx_perp^2)/u + d^2 du^2/(4u^2).
///
/// The variables are beta = ln b, chi = ln c, delta = ln d, nu = ln alpha, and the paper's
/// extrinsic curvatures as l = L/b^2, m = M/c^2, p = P/d^2, signed so that a positive one means
/// expansion. The paper's Appendix B holds only with L replaced by -L. tools/derive_equations.py
/// derives all of this from the metric. A suffix 1 or 2 marks a derivative by u.

#include <array>
#include <cmath>

namespace adsweep::adm {

template <class Real>
struct PointOf {
  Real t, inverse_t, u;
  Real a, a1, a2;
  Real beta1, beta2, chi1, chi2, delta1, nu1, nu2;
  Real l, m, p;
  Real alpha;
  Real e;  ///< 1/d^2
  Real z;  ///< 4 (e - 1)/u, which is -8 delta1 at u = 0
};
using Point = PointOf<double>;

/// The derivatives of the six variables by t.
template <class Real>
struct Rates {
  Real beta, chi, delta, l, m, p;
};

/// The subexpressions that the rates and the constraints share.
template <class Real>
struct Radial {
  Real g;       ///< (a b)'/b
  Real y_beta;  ///< d (g b/d)'/b
  Real y_chi;   ///< a d (c'/d)'/c
};

/// Returns d ((a e^f)'/d)'/e^f, given the first two derivatives f1 and f2 of a function f.
template <class Real>
[[gnu::always_inline]] inline Real warp_curvature(const PointOf<Real>& x, Real f1, Real f2) {
  return x.a2 + 2 * x.a1 * f1 + x.a * (f2 + f1 * f1) - (x.a1 + x.a * f1) * x.delta1;
}

template <class Real>
[[gnu::always_inline]] inline Radial<Real> radial_terms(const PointOf<Real>& x) {
  return {x.a1 + x.a * x.beta1, warp_curvature(x, x.beta1, x.beta2),
          x.a * (x.chi2 + x.chi1 * (x.chi1 - x.delta1))};
}

/// The evolution equations. With a dot for d/dt, they have the form
///
///     beta_dot  = (alpha l - 1)/t,   l_dot = alpha t w_y - l (beta_dot + alpha a (2 m + p)),
///     chi_dot   = alpha a m,         m_dot = alpha (w_c - k m),
///     delta_dot = alpha a p,         p_dot = alpha (w_d - k p),
///
/// where k = l/t + a (2 m + p). The sources w_y, w_c and w_d hold the curvature of the slice, the
/// derivatives of the lapse and the cosmological constant, along y, x_perp and u.
///
/// They hold for t > 0, at both ends of the grid too. At u = 0 they keep d = 1, and with it a flat
/// boundary. The paper has separate equations there; those agree with these only where the
/// constraints hold, which the stages of a Runge-Kutta step do not, and the mismatch rings in the
/// stress tensor.
template <class Real>
[[gnu::always_inline]] inline Rates<Real> rates_at(const PointOf<Real>& x) {
  const auto [g, y_beta, y_chi] = radial_terms(x);
  const Real a = x.a;
  const Real volume = 2 * x.a1 + a * (x.beta1 + 2 * x.chi1 + x.nu1 - x.delta1);
  const Real w_y = x.e * (4 * x.u * (a * x.a2 - x.a1 * x.a1 + a * a * x.beta2 + g * volume) -
                          a * (4 * g + 2 * volume)) +
                   a * a * x.z;
  const Real w_c =
      x.e * (4 * x.u * (a * x.chi2 + x.chi1 * volume) - 4 * a * x.chi1 - 2 * volume) + a * x.z;
  const Real w_d =
      x.e * (4 * x.u * (y_beta + 2 * y_chi + warp_curvature(x, x.nu1, x.nu2)) + 8 * a * x.delta1) +
      a * x.z;
  const Real transverse = a * (2 * x.m + x.p);
  const Real trace = x.l * x.inverse_t + transverse;
  const Real beta_rate = (x.alpha * x.l - 1) * x.inverse_t;
  return {beta_rate,
          a * x.alpha * x.m,
          a * x.alpha * x.p,
          x.alpha * x.t * w_y - x.l * (beta_rate + x.alpha * transverse),
          x.alpha * (w_c - trace * x.m),
          x.alpha * (w_d - trace * x.p)};
}

/// A constraint as the sum of its terms, zero on a solution, and as the sum of their sizes.
struct Residual {
  double sum = 0;
  double size = 0;
};

template <class... Terms>
[[gnu::always_inline]] inline Residual add_up(Terms... terms) {
  return {(... + terms), (... + std::abs(terms))};
}

[[gnu::always_inline]] inline Residual hamiltonian_constraint(const Point& x) {
  const auto [g, y_beta, y_chi] = radial_terms(x);
  return add_up(x.l * x.inverse_t * (2 * x.m + x.p), x.a * x.m * (x.m + 2 * x.p), -1.5 * x.a * x.z,
                -x.e * 4 * x.u * (y_beta + 2 * y_chi), -x.e * 6 * x.a * x.delta1,
                -x.e * 4 * x.u * x.chi1 * (2 * g + x.a * x.chi1), x.e * 4 * g,
                x.e * 8 * x.a * x.chi1);
}

[[gnu::always_inline]] inline Residual momentum_constraint(const Point& x, double l1, double m1) {
  const double g = x.a1 + x.a * x.beta1;
  const double ta = x.t * x.a;
  return add_up(2 * x.u * l1, 2 * x.u * x.beta1 * x.l, -2 * x.u * x.t * g * x.p, 4 * x.u * ta * m1,
                4 * x.u * ta * x.chi1 * (x.m - x.p), 3 * ta * x.p);
}

/// The expansion of outgoing light rays is a positive multiple of sqrt(u) * temporal + radial.
struct Expansion {
  double temporal, radial;
};

inline Expansion outgoing_expansion(const Point& x, double inverse_d) {
  const double g = x.a1 + x.a * x.beta1;
  return {x.l + 2 * x.t * x.a * x.m,
          x.t * inverse_d * (3 * x.a - 2 * x.u * (g + 2 * x.a * x.chi1))};
}

/// Sectional curvatures of the planes (x1, x2) and (y, x1), each less that of empty AdS. They are
/// components of the Weyl tensor, and hold no second derivative. They need a > 0.
struct Weyl {
  double transverse, longitudinal;
};

inline Weyl weyl_components(const Point& x) {
  // Written so that the leading 1 of empty AdS cancels exactly.
  const double c = 2 * x.u * x.chi1;
  const double y = 2 * x.u * (x.a1 / x.a + x.beta1);
  const double rest = x.u * x.z / 4;
  return {x.u * x.m * x.m - x.e * c * (c - 2) - rest,
          x.u * x.m * x.l * x.inverse_t / x.a - x.e * (c * y - c - y) - rest};
}

/// R_abcd R^abcd on a solution: 40 in empty AdS, and 112 on a static horizon. It needs a > 0.
inline double curvature_invariant(const Point& x, double m1) {
  const auto [transverse, longitudinal] = weyl_components(x);
  const double h = 2 * x.u * x.chi1 - 1;
  // The Weyl tensor's other sectional curvatures, named for their planes, follow from its traces.
  const double ux = 1 + x.u * x.m * x.p -
                    x.e * (h * h + 2 * x.u * (2 * x.chi1 + 2 * x.u * x.chi2 - h * x.delta1));
  const double tx = -transverse - longitudinal - ux;
  const double tu = transverse + 2 * longitudinal;
  const double uy = -tu - 2 * ux;
  const double ty = -tu - 2 * tx;
  const double mixed = 2 * x.u * (m1 + x.chi1 * (x.m - x.p)) + x.p;
  return 40 + 4 * (transverse * transverse + tu * tu + uy * uy + ty * ty) +
         8 * (longitudinal * longitudinal + tx * tx + ux * ux) - 48 * x.u * x.e * mixed * mixed;
}

}  // namespace adsweep::adm
