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

/// Solves the radial equations in turn: g gives P, and then ln h, M and W follow.
void integrate_ray(const Grid& grid, double tau, const double* state, spectral::Fields& rows) {
  namespace hn = hwy::HWY_NAMESPACE;
  const Index n = grid.points();
  const double boundary_mass = state[n];
  const double depth = state[n + 1];
  const double inverse_depth = 1 / depth;
  const double* x = grid.x().data();
  const double* inverse_x = grid.inverse_x().data();
  const double* g_slope = rows[S::g_slope];
  double *p = rows[S::p], *log_h = rows[S::log_h], *slope = rows[S::mass_slope];
  double *mass = rows[S::mass], *source = rows[S::source], *scratch = rows[S::scratch];
  double *inverse_k = rows[S::inverse_k], *root = rows[S::root];
  const auto place = [&](Index j) HWY_ATTR {
    return Place{tau, depth * x[j], tau + depth * x[j], inverse_k[j], root[j]};
  };

  grid.apply(Grid::derivative, state, rows[S::g_slope]);
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const Place here = place_at(tau, depth * x[j]);
    inverse_k[j] = here.inverse_k;
    root[j] = here.inverse_root_length;
    p[j] = (3 * state[j] * inverse_x[j] + g_slope[j]) * inverse_depth;
    source[j] = focusing_source(here, p[j]);
  }
  p[0] *= 4;  // g/rho tends to g' at the boundary
  source[0] = focusing_source(place(0), p[0]);

  grid.apply(Grid::inverse_5, source, scratch);
  const double boundary_h = scratch[0];
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) log_h[j] = cube(depth * x[j]) * square(depth * x[j]) * scratch[j];
  const hn::CappedTag<double, spectral::simd_width> d;
  for (Index j = 0; j < n; j += static_cast<Index>(hn::Lanes(d))) {
    hn::Store(hn::Expm1(d, hn::Load(d, log_h + j)), d, scratch + j);
  }
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const double r = inverse_depth * inverse_x[j];
    slope[j] = mass_source(place(j), scratch[j] * cube(r) * square(r));
  }
  slope[0] = mass_source(place(0), boundary_h);

  grid.apply(Grid::inverse_1, slope, scratch);
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    mass[j] = boundary_mass + depth * x[j] * scratch[j];
    source[j] = wave_source(place(j), p[j], mass[j]);
  }
  grid.apply(Grid::inverse_3_halves, source, rows[S::w]);
}

void shear_rates(const Grid& grid, double tau, double depth, double depth_rate,
                 const spectral::Fields& rows, double* rates) {
  const Index n = grid.points();
  const double* x = grid.x().data();
  const double *g_slope = rows[S::g_slope], *p = rows[S::p], *mass = rows[S::mass];
  const double *w = rows[S::w], *inverse_k = rows[S::inverse_k], *root = rows[S::root];
  const double drift = depth_rate / depth;
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const Place here{tau, depth * x[j], tau + depth * x[j], inverse_k[j], root[j]};
    rates[j] = shear_rate(here, p[j], mass[j], w[j]) + drift * x[j] * g_slope[j];
  }
}

}  // namespace adsweep::characteristic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace adsweep::characteristic {
namespace {

HWY_EXPORT(integrate_ray);
HWY_EXPORT(shear_rates);

/// With d = -expansion/(3 tau/2 + 2 rho), a trapped edge moves outwards faster than light by
/// pull d exp(-onset/d). That sets in smoothly, and holds it about 2% inside the apparent horizon.
constexpr double pull = 5;
constexpr double onset = 0.3;

double edge_speed(double tau, double depth, double mass) {
  const double trapping = -expansion(tau, depth, mass) / expansion(tau, depth, 0);
  const double light = outgoing_speed(tau, depth, mass);
  return trapping > 0 ? light - pull * trapping * std::exp(-onset / trapping) : light;
}

}  // namespace

spectral::Fields pack(const RayData& data) {
  const int n = Grid::of_size(static_cast<int>(data.g.size())).points();
  spectral::Fields state(1, n);
  std::copy(data.g.begin(), data.g.end(), state[0]);
  state[0][n] = data.mass;
  state[0][n + 1] = data.depth;
  return state;
}

void System::evaluate(double tau, const spectral::Fields& state, double* rates) {
  const int n = grid_->points();
  if (state.size() == 0 || state.stride() != rows_.stride()) {
    throw InputError("the state does not fit the grid of its equations");
  }
  const double depth = state[0][n + 1];
  HWY_DYNAMIC_DISPATCH(integrate_ray)(*grid_, tau, state[0], rows_);
  const double depth_rate = edge_speed(tau, depth, rows_[mass][n - 1]);
  HWY_DYNAMIC_DISPATCH(shear_rates)(*grid_, tau, depth, depth_rate, rows_, rates);
  rates[0] = 0;
  rates[n] = boundary_mass_rate(tau, state[0][n], rows_[p][0]);
  rates[n + 1] = depth_rate;
}

}  // namespace adsweep::characteristic
#endif
