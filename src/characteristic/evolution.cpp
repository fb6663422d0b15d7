#include "adsweep/characteristic/evolution.hpp"

#include <algorithm>

#include "adsweep/base/errors.hpp"

namespace adsweep::characteristic {
namespace {

/// The step, in units of depth/points^2, while no light is faster than at the boundary. The method
/// stays stable with steps several times as long, but they lose accuracy.
constexpr double courant = 48;
/// No step is longer than this share of tau, of the depth, or of the time in which the depth
/// changes by itself. The samples then interpolate to 1e-11.
constexpr double longest_share = 0.04;
/// Looking for a better grid costs little, but seldom succeeds.
constexpr int steps_between_adapting = 8;
/// A grid suffices if this many of its last coefficients are negligible: an even and an odd one.
constexpr int tail = 2;
/// A grid that has shrunk grows back once its last coefficients are this many times the negligible
/// size. The slack keeps noise from switching it to and fro.
constexpr double regrowth = 4;

}  // namespace

Evolution::Evolution(const RayData& data, const Resolution& resolution)
    : resolution_(resolution),
      most_points_(static_cast<int>(data.g.size())),
      tau_(data.tau),
      state_(pack(data)),
      system_(most_points_) {
  if (!(data.tau > 0 && data.depth > 0 && resolution.step_share > 0 &&
        std::isfinite(data.tau + data.depth + resolution.step_share))) {
    throw InputError("data on a ray need a positive, finite tau, depth and step");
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

void Evolution::adapt_grid() {
  const int n = grid().points();
  std::vector<double> coefficients(n);
  grid().apply(Grid::to_chebyshev, state_[0], coefficients.data());
  const auto suffice = [&](int points, double slack) {
    return std::all_of(coefficients.begin() + points - tail, coefficients.end(), [&](double c) {
      return std::abs(c) * cube(depth()) < slack * resolution_.negligible;
    });
  };
  const auto size = std::ranges::find(grid_sizes(), n);
  RayData moved = data();
  moved.g.clear();
  if (n < most_points_ && !suffice(n, regrowth)) {
    for (const double x : Grid::of_size(size[1]).x()) {
      moved.g.push_back(grid().interpolate(state_[0], x));
    }
  } else if (size != grid_sizes().begin() && suffice(size[-1], 1)) {
    // The high modes are mostly noise, which interpolation would fold onto the modes that stay. So
    // they are subtracted, each as c[k] (T_k - T_k at the boundary), which keeps g zero there.
    const int last = size[-1] - 1;
    for (int j = 0; j <= last; ++j) {
      double dropped = 0;
      for (int k = last + 1 - tail; k < n; ++k) {
        dropped += coefficients[k] * (k % 2 == 0 ? 1 : -1) * (std::cos(pi * k * j / last) - 1);
      }
      moved.g.push_back(grid().interpolate(state_[0], Grid::of_size(size[-1]).x()[j]) - dropped);
    }
  }
  if (!moved.g.empty()) start(moved);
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
  if (until < tau_ || std::isnan(until)) {
    throw InputError("a step on a ray cannot end before the current tau");
  }
  if (++steps_ % steps_between_adapting == 0) adapt_grid();
  const double next = std::min(tau_ + longest_step(), until);
  stepper_->step(tau_, next - tau_, state_);
  tau_ = next;
  work_ += adm::Stepper::evaluations_per_step * grid().points();
}

}  // namespace adsweep::characteristic
