#include "adsweep/characteristic/evolution.hpp"

#include <algorithm>

#include "adsweep/base/errors.hpp"

namespace adsweep::characteristic {
namespace {

/// The step, in units of depth/points^2, while no light is faster than at the boundary. The method
/// is stable up to about 90.
constexpr double courant = 48;
/// No step is longer than this share of tau, of the depth, or of the time in which the depth
/// changes by itself. The samples then interpolate to 1e-11.
constexpr double longest_share = 0.04;
/// Looking for a smaller grid costs little, but seldom succeeds.
constexpr int steps_between_shrinking = 8;

}  // namespace

Evolution::Evolution(const RayData& data, const Resolution& resolution)
    : resolution_(resolution),
      tau_(data.tau),
      state_(pack(data)),
      system_(static_cast<int>(data.g.size())) {
  if (!(data.tau > 0 && data.depth > 0 && resolution.step_share > 0)) {
    throw InputError("data on a ray need a positive tau, depth and step");
  }
  start(data);
}

void Evolution::start(const RayData& data) {
  state_ = pack(data);
  system_ = System(static_cast<int>(data.g.size()));
  stepper_.emplace([this](double tau, const spectral::Fields& state,
                          double* rates) { system_.evaluate(tau, state, rates); },
                   state_);
  stepper_->start(tau_, state_);
}

RayData Evolution::data() const {
  const int n = grid().points();
  return {tau_, depth(), state_[0][n], {state_[0], state_[0] + n}};
}

void Evolution::shrink_grid() {
  const int n = grid().points();
  if (n == grid_sizes().front()) return;
  const Grid& smaller = Grid::of_size(*(std::ranges::find(grid_sizes(), n) - 1));
  std::vector<double> coefficients(n);
  grid().apply(Grid::to_chebyshev, state_[0], coefficients.data());
  // The smaller grid's own last coefficients must be negligible too.
  constexpr int spare = 2;
  const auto matters = [&](double c) {
    return !(std::abs(c) * cube(depth()) < resolution_.negligible);
  };
  if (std::any_of(coefficients.begin() + smaller.points() - spare, coefficients.end(), matters)) {
    return;
  }
  RayData shrunk = data();
  shrunk.g.clear();
  // What is dropped is mostly noise, which interpolation would fold onto the modes that stay. It is
  // dropped less its value at the boundary, where g must remain zero.
  const int last = smaller.points() - 1;
  for (int j = 0; j <= last; ++j) {
    double dropped = 0;
    for (int k = last + 1 - spare; k < n; ++k) {
      dropped += coefficients[k] * (k % 2 == 0 ? 1 : -1) * (std::cos(pi * k * j / last) - 1);
    }
    shrunk.g.push_back(grid().interpolate(state_[0], smaller.x()[j]) - dropped);
  }
  start(shrunk);
}

double Evolution::longest_step() const {
  const int n = grid().points();
  double fastest = 0;
  for (int j = 0; j < n; ++j) {
    const double x = grid().x()[j];
    const double light = outgoing_speed(tau_, depth() * x, system_[System::mass][j]);
    fastest = std::max(fastest, 2 * std::abs(light - x * depth_rate()));
  }
  const double shortest_time = std::min(tau_, depth() / std::max(1.0, 2 * std::abs(depth_rate())));
  return resolution_.step_share *
         std::min(courant * depth() / (fastest * n * n), longest_share * shortest_time);
}

void Evolution::step(double until) {
  if (++steps_ % steps_between_shrinking == 0) shrink_grid();
  const double next = std::min(tau_ + longest_step(), until);
  stepper_->step(tau_, next - tau_, state_);
  tau_ = next;
  work_ += adm::Stepper::evaluations_per_step * grid().points();
}

}  // namespace adsweep::characteristic
