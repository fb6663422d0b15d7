#include "adsweep/adm/evolution.hpp"

#include <algorithm>
#include <cmath>

namespace adsweep::adm {
namespace {

/// The step, in light-crossing times of the narrowest cell. The method is stable up to about 1.9,
/// which is 5.96/pi.
constexpr double courant = 1.6;
/// The Taylor series covers the first step, which is this share of the stable step, times the
/// square of the step share. Its error goes as t^4, and so as the eighth power of the step share,
/// like that of the later steps.
constexpr double first_time = 0.01;
/// The equations hold 1/t, so a step is at most this share of t.
constexpr double steepest_ramp = 0.4;
/// After the first few, the steps grow linearly, by half this share of the stable step each. The
/// early samples lie like Chebyshev points, where they interpolate well.
constexpr double ramp_share = 0.15;
/// No logarithm of a warp factor moves by more than this, divided by n, in a step. Like every other
/// limit it scales with the resolution, so that a second resolution tests the step too.
constexpr double largest_change = 32;

/// The boundary is read from the first ten points.
constexpr int fewest_intervals = 12;

const Setup& checked(const Setup& setup, const profile::Profile& profile) {
  if (!(setup.u0 > 0 && setup.u0 <= profile.reach())) {
    throw InputError("a setup needs a cutoff u0 between 0 and the reach of the profile");
  }
  if (setup.lapse < Lapse::first || setup.lapse > Lapse::fourth) {
    throw InputError("a setup needs a lapse from 1 to 4");
  }
  if (setup.intervals < fewest_intervals) throw InputError("a setup needs at least 12 intervals");
  if (!(setup.step_share > 0 && setup.step_share <= 1)) {
    throw InputError("a setup needs a step share above 0 and at most 1");
  }
  if (!(setup.ramp_factor > 0 && setup.ramp_factor <= 2)) {
    throw InputError("a setup needs a ramp factor above 0 and at most 2");
  }
  return setup;
}

}  // namespace

spectral::Grid make_grid(const Setup& setup) {
  if (!(setup.stretch * setup.u0 < 1)) {
    throw InputError("a setup needs a cutoff u0, and a stretch below 1/u0");
  }
  return {setup.intervals, unstretched(setup.u0, -setup.stretch), setup.crowding};
}

spectral::Fields initial_data(const profile::Profile& profile, const spectral::Grid& grid,
                              double stretch) {
  spectral::Fields state(variables, grid.points());
  for (int j = 0; j < grid.points(); ++j) {
    const long double u = grid.u_extended(j);
    const long double log_stretch = stretch == 0 ? 0 : std::log1p(stretch * u);
    state[chi][j] = static_cast<double>(log_stretch / 2 + profile.log_c0(unstretched(u, stretch)));
    state[delta][j] = static_cast<double>(-log_stretch);
    state[l][j] = 1;
  }
  return state;
}

double initial_data_error(const profile::Profile& profile, const Setup& setup) {
  const spectral::Grid grid = make_grid(setup);
  if (setup.u0 > profile.reach()) return infinity;
  std::vector<double> values(grid.points());
  for (int j = 0; j < grid.points(); ++j) {
    values[j] = static_cast<double>(profile.log_c0(unstretched(grid.u_extended(j), setup.stretch)));
  }
  double largest = 0;
  for (const double u : profile.landmarks()) {
    if (u >= setup.u0) break;
    const double x = grid.locate(1 - unstretched(u, -setup.stretch) / grid.u0());
    largest = std::max(largest, std::abs(grid.interpolate(values.data(), x) -
                                         static_cast<double>(profile.log_c0(u))));
  }
  return largest;
}

Evolution::Evolution(const profile::Profile& profile, const Setup& setup)
    : lapse_(setup.lapse),
      step_share_(setup.step_share),
      ramp_factor_(setup.ramp_factor),
      grid_(make_grid(checked(setup, profile))),
      state_(initial_data(profile, grid_, setup.stretch)),
      system_(grid_, lapse_, state_),
      stepper_([this](double t, const spectral::Fields& state,
                      double* rates) { system_.evaluate(t, state, rates); },
               state_) {
  for (int j = 0; j < grid_.intervals(); ++j) {
    const double dz = grid_.u0() * (grid_.gap(j) - grid_.gap(j + 1)) /
                      (std::sqrt(grid_.u(j)) + std::sqrt(grid_.u(j + 1)));
    inverse_spacing_.push_back((system_[System::a][j] + system_[System::a][j + 1]) / (2 * dz));
  }
  leave_light_cone();
}

/// The slice t = 0 is null and the equations are singular there, so the first step is the Taylor
/// series: beta, chi, delta and l are even in t, m and p odd. Its error is of order t^4.
///
/// Let each variable change by its coefficient (m1, p1, beta2 or l2) times t or t^2. In terms of
/// the sources of rates_at() on the initial data, the evolution equations then give
///
///     m1 = w_c/2,     p1 = w_d/2,     l2 + beta2 = (w_y - a (2 m1 + p1))/2,
///     (3 - dnu/dbeta) beta2 = a (m1 dnu/dchi + p1)/2 + l2 + beta2,
///
/// while chi changes by a m1 t^2/2 and delta by a p1 t^2/2. tools/derive_boundary.py derives this.
void Evolution::leave_light_cone() {
  // On the initial data at t = 1 the rates of l, m and p reduce to their curvature sources.
  stepper_.start(1, state_);
  first_stable_step_ = stable_step();
  t_ = first_time * square(step_share_) * first_stable_step_;
  const double* source = stepper_.rates();
  const int n = state_.stride();
  const LapseForm form = form_of(lapse_);
  for (int j = 0; j < grid_.points(); ++j) {
    const double a = system_[System::a][j];
    const double m1 = source[m * n + j] / 2;
    const double p1 = source[p * n + j] / 2;
    const double l2_plus_beta2 = (source[l * n + j] - a * (2 * m1 + p1)) / 2;
    const double s = 1 - grid_.gap(j);
    const double nu_by_beta = form.beta_power - (form.damped ? 2 * s / (1 + s) : 0);
    const double beta2 = (a * (form.chi_power * m1 + p1) / 2 + l2_plus_beta2) / (3 - nu_by_beta);
    state_[beta][j] = beta2 * t_ * t_;
    state_[chi][j] += a * m1 / 2 * t_ * t_;
    state_[delta][j] += a * p1 / 2 * t_ * t_;
    state_[l][j] += (l2_plus_beta2 - beta2) * t_ * t_;
    state_[m][j] = m1 * t_;
    state_[p][j] = p1 * t_;
  }
  for (const Variable row : {beta, chi}) {
    const double boundary = state_[row][0];
    for (int j = 0; j < grid_.points(); ++j) state_[row][j] -= boundary;
    state_[row][n - 1] = boundary;
  }
  stepper_.start(t_, state_);
}

double Evolution::stable_step() const {
  const double* alpha = system_[System::alpha];
  const double* inverse_d = system_[System::inverse_d];
  double fastest = 0;
  for (int j = 0; j < grid_.intervals(); ++j) {
    fastest = std::max(fastest, alpha[j] * inverse_d[j] * inverse_spacing_[j]);
  }
  return courant / fastest;
}

void Evolution::step() {
  double fastest_change = 0;
  for (int j = 0; j < l * state_.stride(); ++j) {
    fastest_change = std::max(fastest_change, std::abs(stepper_.rates()[j]));
  }
  const double stable = system_.has_unit_speed() ? first_stable_step_ : stable_step();
  const double longest =
      std::min(stable, largest_change / (std::max(grid_.intervals(), 64) * fastest_change));
  pace_ = longest / first_stable_step_;
  const double ramp = std::min(steepest_ramp * t_, std::sqrt(ramp_share * t_ * stable));
  const double dt = step_share_ * std::min(longest, ramp_factor_ * ramp);
  stepper_.step(t_, dt, state_);
  t_ += dt;
}

double Evolution::proper_time() const {
  return t_ * std::exp(boundary_value(state_, beta) - boundary_value(state_, chi));
}

}  // namespace adsweep::adm
