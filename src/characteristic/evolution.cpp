#include "adsweep/characteristic/evolution.hpp"

#include <algorithm>

#include "adsweep/base/errors.hpp"

namespace adsweep::characteristic {
namespace {

/// The step, in units of 1/(points^2 dx/dtau) of the fastest light. The method stays stable with
/// steps several times as long, but they lose accuracy.
constexpr double courant = 24;
/// No step is longer than this share of tau, of the depth, or of the time in which the depth
/// changes by itself. The samples then interpolate to 1e-11.
constexpr double longest_share = 0.04;
/// Looking for a better grid costs little, but seldom succeeds.
constexpr int steps_between_adapting = 8;
/// A grid suffices if this many of its last coefficients are negligible: an even and an odd one.
constexpr int tail = 2;
/// Rounding leaves about this much for each point in the coefficients, which is negligible too. A
/// grid that kept it would never shrink.
constexpr double rounding_per_point = 1e-17;
/// A grid that has shrunk grows back once its last coefficients are this many times the negligible
/// size. The slack keeps noise from switching it to and fro.
constexpr double regrowth = 4;
/// A linear grid is tried whenever tau has grown by this factor, since a try costs several steps.
constexpr double growth_between_tries = 1.1;
/// It is taken if twice as many last coefficients as `tail` are negligible, or at most this many
/// times those on the moving grid.
constexpr double linear_slack = 2;
/// It is also taken once the span of the outgoing label is below this. Every pulse of the first ray
/// has then left or fallen in, and the label would lose its digits.
constexpr double least_span = 1e-4;

/// The Chebyshev coefficients of some values, in units in which the error of B is that of a sum.
struct Spectrum {
  std::vector<double> coefficients;
  double unit;

  Spectrum(const std::vector<double>& values, double its_unit)
      : coefficients(values.size()), unit(its_unit) {
    if (values.empty()) return;
    Grid::of_size(static_cast<int>(values.size()))
        .apply(Grid::to_chebyshev, values.data(), coefficients.data());
  }

  [[nodiscard]] double largest_from(int first) const {
    double largest = 0;
    for (std::size_t k = first; k < coefficients.size(); ++k) {
      largest = std::max(largest, std::abs(coefficients[k]));
    }
    return largest / unit;
  }
};

std::array<Spectrum, 2> spectra_of(const RayData& data) {
  return {Spectrum(data.g, 1 / cube(data.depth)), Spectrum(data.rho, data.depth)};
}

double largest_from(const std::array<Spectrum, 2>& spectra, int first) {
  return std::max(spectra[0].largest_from(first), spectra[1].largest_from(first));
}

/// The values on a grid of another size. The high modes that a smaller grid lacks are mostly noise,
/// which interpolation would fold onto the modes that stay. So they are subtracted, each as
/// c[k] (T_k - T_k at the boundary), which keeps the value there.
std::vector<double> resized(const std::vector<double>& values, const Spectrum& spectrum,
                            int points) {
  if (values.empty()) return {};
  const int n = static_cast<int>(values.size());
  const Grid& from = Grid::of_size(n);
  const Grid& to = Grid::of_size(points);
  std::vector<double> moved;
  for (int j = 0; j < points; ++j) {
    double dropped = 0;
    for (int k = points - tail; k < n; ++k) {
      dropped += spectrum.coefficients[k] * (k % 2 == 0 ? 1 : -1) *
                 (std::cos(pi * k * j / (points - 1)) - 1);
    }
    moved.push_back(from.interpolate(values.data(), to.x()[j]) - dropped);
  }
  return moved;
}

}  // namespace

Evolution::Evolution(const RayData& data, const Resolution& resolution)
    : resolution_(resolution),
      most_points_(static_cast<int>(data.g.size())),
      tau_(data.tau),
      state_(pack(data)),
      system_(most_points_) {
  if (!(data.tau > 0 && data.depth > 0 && resolution.step_share > 0 && resolution.behind >= 0 &&
        std::isfinite(data.tau + data.depth + resolution.step_share + resolution.behind))) {
    throw InputError("data on a ray need a positive, finite tau, depth and step");
  }
  start(data, {});
}

void Evolution::start(const RayData& data, const OutgoingLabel& label) {
  const int n = static_cast<int>(data.g.size());
  state_ = pack(data);
  if (is_moving()) {
    state_[1][n] = label.offset;
    state_[1][n + 1] = label.span;
  }
  system_ = System(n, resolution_.behind);
  stepper_.emplace([this](double tau, const spectral::Fields& state,
                          double* rates) { system_.evaluate(tau, state, rates); },
                   state_);
  stepper_->start(tau_, state_);
}

double Evolution::radius(double x) const {
  return is_moving() ? grid().interpolate(state_[1], x) : depth() * x;
}

double Evolution::locate(double rho) const {
  return is_moving() ? grid().locate(state_[1], rho) : rho / depth();
}

OutgoingLabel Evolution::label() const {
  const int n = grid().points();
  return is_moving() ? OutgoingLabel{state_[1][n], state_[1][n + 1]} : OutgoingLabel{};
}

RayData Evolution::data() const {
  const int n = grid().points();
  RayData data{tau_, depth(), state_[0][n], {state_[0], state_[0] + n}};
  if (is_moving()) {
    data.rho.assign(state_[1], state_[1] + n);
    data.depth = data.rho.back();
  }
  return data;
}

void Evolution::adapt_size() {
  if (!(resolution_.negligible > 0)) return;
  const int n = grid().points();
  RayData now = data();
  const auto spectra = spectra_of(now);
  const auto size = std::ranges::find(grid_sizes(), n);
  const double negligible = resolution_.negligible + rounding_per_point * n;
  int points = n;
  if (n < most_points_ && !(largest_from(spectra, n - tail) < regrowth * negligible)) {
    points = size[1];
  } else if (size != grid_sizes().begin() && largest_from(spectra, size[-1] - tail) < negligible) {
    points = size[-1];
  }
  if (points == n) return;
  now.g = resized(now.g, spectra[0], points);
  now.rho = resized(now.rho, spectra[1], points);
  if (is_moving()) now.depth = now.rho.back();
  start(now, label());
}

void Evolution::try_linear_grid() {
  last_try_ = tau_;
  const RayData moving = data();
  const RayData linear = on_linear_grid(moving);
  const int first = grid().points() - 2 * tail;
  const double allowed =
      std::max(resolution_.negligible, linear_slack * largest_from(spectra_of(moving), first));
  if (largest_from(spectra_of(linear), first) <= allowed || label().span < least_span) {
    start(linear, {});
  }
}

double Evolution::longest_step() const {
  const int n = grid().points();
  double fastest = 0;
  for (int j = 0; j < n; ++j) {
    const double light = outgoing_speed(tau_, system_[System::radius][j], system_[System::mass][j]);
    fastest = std::max(fastest, std::abs((light - radius_rate(j)) / system_[System::jacobian][j]));
  }
  const double shortest_time = std::min(tau_, depth() / std::max(1.0, 2 * std::abs(depth_rate())));
  return resolution_.step_share *
         std::min(courant / (fastest * n * n), longest_share * shortest_time);
}

void Evolution::step(double until) {
  if (until < tau_ || std::isnan(until)) {
    throw InputError("a step on a ray cannot end before the current tau");
  }
  if (++steps_ % steps_between_adapting == 0) {
    // The first steps stay on the moving grid, so that there are rays enough to interpolate.
    if (is_moving() && steps_ > steps_between_adapting && tau_ > growth_between_tries * last_try_) {
      try_linear_grid();
    }
    adapt_size();
  }
  const double next = std::min(tau_ + longest_step(), until);
  stepper_->step(tau_, next - tau_, state_);
  tau_ = next;
  work_ += adm::Stepper::evaluations_per_step * grid().points();
}

}  // namespace adsweep::characteristic
