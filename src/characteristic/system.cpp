#include "adsweep/characteristic/system.hpp"

#include <algorithm>

#include "adsweep/base/errors.hpp"
#include "adsweep/spectral/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "characteristic/system.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace adsweep::characteristic::HWY_NAMESPACE {

using Index = std::ptrdiff_t;
using S = System;

/// Solves the radial equations in turn: g gives P, and then ln h, M and W follow. With J = drho/dx
/// and q = rho/x, an equation (rho d/drho + k) f = s is (x d/dx + k) (q^k f) = J q^(k-1) s. On a
/// linear grid J and q are the depth, and the compiler takes them out of the loops.
template <bool moving>
void integrate_on(const Grid& grid, double tau, const spectral::Fields& state,
                  spectral::Fields& rows) {
  namespace hn = hwy::HWY_NAMESPACE;
  const Index n = grid.points();
  const double* g = state[0];
  const double boundary_mass = g[n];
  const double depth = g[n + 1];
  const double* x = grid.x().data();
  const double* inverse_x = grid.inverse_x().data();
  const double* g_slope = rows[S::g_slope];
  double *rho = rows[S::radius], *jacobian = rows[S::jacobian], *focusing = rows[S::focusing];
  double *p = rows[S::p], *log_h = rows[S::log_h], *slope = rows[S::mass_slope], *w = rows[S::w];
  double *mass = rows[S::mass], *source = rows[S::source], *scratch = rows[S::scratch];
  double *inverse_k = rows[S::inverse_k], *root = rows[S::root];
  // On a moving grid, the row of W holds 1/q until W is found.
  double* inverse_q_row = w;
  if constexpr (moving) {
    std::copy_n(state[1], n, rho);
    grid.apply(Grid::derivative, rho, jacobian);
    ADSWEEP_INDEPENDENT
    for (Index j = 0; j < n; ++j) inverse_q_row[j] = x[j] / rho[j];
    inverse_q_row[0] = 1 / jacobian[0];
  } else {
    ADSWEEP_INDEPENDENT
    for (Index j = 0; j < n; ++j) rho[j] = depth * x[j];
    std::fill_n(jacobian, n, depth);
  }
  const auto slope_of_rho = [&](Index j) HWY_ATTR { return moving ? jacobian[j] : depth; };
  const auto inverse_q = [&](Index j) HWY_ATTR { return moving ? inverse_q_row[j] : 1 / depth; };
  const auto q = [&](Index j) HWY_ATTR { return moving ? rho[j] * inverse_x[j] : depth; };
  const auto place = [&](Index j) HWY_ATTR {
    return Place{tau, rho[j], tau + rho[j], inverse_k[j], root[j]};
  };

  grid.apply(Grid::derivative, g, rows[S::g_slope]);
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const Place here = place_at(tau, rho[j]);
    inverse_k[j] = here.inverse_k;
    root[j] = here.inverse_root_length;
    p[j] = 3 * g[j] * inverse_x[j] * inverse_q(j) + g_slope[j] * (1 / slope_of_rho(j));
    source[j] = slope_of_rho(j) * square(square(q(j))) * focusing_source(here, p[j]);
  }
  p[0] *= 4;  // g/rho tends to g', and q to J, at the boundary
  source[0] = cube(jacobian[0]) * square(jacobian[0]) * focusing_source(place(0), p[0]);

  grid.apply(Grid::inverse_5, source, scratch);
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    log_h[j] = cube(x[j]) * square(x[j]) * scratch[j];
    focusing[j] = cube(inverse_q(j)) * square(inverse_q(j)) * scratch[j];
  }
  const hn::CappedTag<double, spectral::simd_width> d;
  for (Index j = 0; j < n; j += static_cast<Index>(hn::Lanes(d))) {
    hn::Store(hn::Expm1(d, hn::Load(d, log_h + j)), d, scratch + j);
  }
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const double r = inverse_q(j) * inverse_x[j];
    slope[j] = mass_source(place(j), scratch[j] * cube(r) * square(r));
    source[j] = slope_of_rho(j) * slope[j];
  }
  slope[0] = mass_source(place(0), focusing[0]);
  source[0] = jacobian[0] * slope[0];

  grid.apply(Grid::inverse_1, source, scratch);
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    mass[j] = boundary_mass + x[j] * scratch[j];
    source[j] = slope_of_rho(j) / std::sqrt(inverse_q(j)) * wave_source(place(j), p[j], mass[j]);
  }
  grid.apply(Grid::inverse_3_halves, source, scratch);
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) w[j] = inverse_q(j) * std::sqrt(inverse_q(j)) * scratch[j];
}

void integrate_ray(const Grid& grid, double tau, const spectral::Fields& state,
                   spectral::Fields& rows) {
  (state.rows() > 1 ? integrate_on<true> : integrate_on<false>)(grid, tau, state, rows);
}

/// The rate of g at fixed x, where rho changes at `rho_rates`.
void shear_rates(const Grid& grid, double tau, const double* rho_rates,
                 const spectral::Fields& rows, double* rates) {
  const Index n = grid.points();
  const double *rho = rows[S::radius], *jacobian = rows[S::jacobian];
  const double *g_slope = rows[S::g_slope], *p = rows[S::p], *mass = rows[S::mass];
  const double *w = rows[S::w], *inverse_k = rows[S::inverse_k], *root = rows[S::root];
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const Place here{tau, rho[j], tau + rho[j], inverse_k[j], root[j]};
    rates[j] = shear_rate(here, p[j], mass[j], w[j]) + rho_rates[j] * g_slope[j] / jacobian[j];
  }
}

/// The rate of rho at fixed x on a moving grid, where light has dx/dtau = inner x - outer (1 - x).
void radius_rates(const Grid& grid, double outer, double inner, const spectral::Fields& rows,
                  double* rates) {
  const Index n = grid.points();
  const double *x = grid.x().data(), *rho = rows[S::radius], *jacobian = rows[S::jacobian];
  const double *mass = rows[S::mass], *inverse_k = rows[S::inverse_k];
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const double light = -0.5 - mass[j] * square(square(rho[j])) * inverse_k[j];
    rates[j] = light - (inner * x[j] - outer * (1 - x[j])) * jacobian[j];
  }
  rates[0] = 0;
}

}  // namespace adsweep::characteristic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace adsweep::characteristic {
namespace {

HWY_EXPORT(integrate_ray);
HWY_EXPORT(shear_rates);
HWY_EXPORT(radius_rates);

/// With d = -expansion/(3 tau/2 + 2 rho), light leaves through a trapped edge at dx/dtau =
/// pull d exp(-onset/d)/depth. That sets in smoothly, and holds the edge about 2% inside the
/// apparent horizon.
constexpr double pull = 5;
constexpr double onset = 0.3;

/// The expansion goes as M rho^4, so an edge that is to lie deeper is held as if M were smaller.
double outflow(double tau, double depth, double mass, double behind) {
  const double strength = square(square(1 + behind));
  const double trapping = -expansion(tau, depth, mass / strength) / expansion(tau, depth, 0);
  return trapping > 0 ? strength * pull * trapping * std::exp(-onset / trapping) / depth : 0;
}

}  // namespace

double locate(const RayData& data, double rho) {
  if (data.rho.empty()) return rho / data.depth;
  return Grid::of_size(static_cast<int>(data.rho.size())).locate(data.rho.data(), rho);
}

RayData on_linear_grid(const RayData& data) {
  if (data.rho.empty()) return data;
  const Grid& grid = Grid::of_size(static_cast<int>(data.g.size()));
  RayData linear{data.tau, data.depth, data.mass, {}};
  for (const double x : grid.x()) {
    linear.g.push_back(
        grid.interpolate(data.g.data(), grid.locate(data.rho.data(), data.depth * x)));
  }
  return linear;
}

spectral::Fields pack(const RayData& data) {
  const int n = Grid::of_size(static_cast<int>(data.g.size())).points();
  const bool moving = !data.rho.empty();
  if (moving && !(data.rho.size() == data.g.size() && data.rho.back() == data.depth)) {
    throw InputError("a moving grid needs a rho for each g, and the last must be the depth");
  }
  spectral::Fields state(moving ? 2 : 1, n);
  std::ranges::copy(data.g, state[0]);
  state[0][n] = data.mass;
  state[0][n + 1] = data.depth;
  if (moving) {
    std::ranges::copy(data.rho, state[1]);
    state[1][n + 1] = OutgoingLabel{}.span;
  }
  return state;
}

void System::evaluate(double tau, const spectral::Fields& state, double* rates) {
  const int n = grid_->points();
  if (state.size() == 0 || state.stride() != rows_.stride()) {
    throw InputError("the state does not fit the grid of its equations");
  }
  HWY_DYNAMIC_DISPATCH(integrate_ray)(*grid_, tau, state, rows_);
  const double depth = rows_[radius][n - 1];
  const double inner = outflow(tau, depth, rows_[mass][n - 1], behind_);
  double* rho_rates = rows_[scratch];
  if (state.rows() > 1) {
    const double outer = 1 / (2 * rows_[jacobian][0]);
    rho_rates = rates + state.stride();
    HWY_DYNAMIC_DISPATCH(radius_rates)(*grid_, outer, inner, rows_, rho_rates);
    const double span = state[1][n + 1];
    rho_rates[n] = span * outer;
    rho_rates[n + 1] = -span * (outer + inner);
  } else {
    const double edge = outgoing_speed(tau, depth, rows_[mass][n - 1]) - inner * depth;
    std::ranges::transform(grid_->x(), rho_rates, [edge](double x) { return x * edge; });
  }
  HWY_DYNAMIC_DISPATCH(shear_rates)(*grid_, tau, rho_rates, rows_, rates);
  rates[0] = 0;
  rates[n] = boundary_mass_rate(tau, state[0][n], rows_[p][0]);
  rates[n + 1] = rho_rates[n - 1];
}

}  // namespace adsweep::characteristic
#endif
