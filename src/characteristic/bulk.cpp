#include "characteristic/bulk.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "adsweep/base/errors.hpp"
#include "characteristic/ray_series.hpp"

namespace adsweep::characteristic {
namespace {

enum Function { mass_of, g_over_x, focusing_of, rho_over_x };

}  // namespace

struct Bulk::Slice : RaySeries {
  bool moving;

  [[nodiscard]] double depth() const {
    double sum = 0;
    for (int k = 0; k < (moving ? terms : 1); ++k) sum += series[k][rho_over_x];
    return sum;
  }

  /// The x of 0 <= rho <= depth, by Newton's method within a bracket.
  [[nodiscard]] double locate(double rho, double edge) const {
    constexpr int most_iterations = 60;
    constexpr double settled = 1e-9;  // the error left is the square of this
    double x = rho / edge, low = 0, high = 1;
    for (int i = 0; moving && i < most_iterations; ++i) {
      const Sums here = sum(x);
      const double excess = x * here.value[rho_over_x] - rho;
      (excess < 0 ? low : high) = x;
      const double step = excess / (here.value[rho_over_x] + x * here.by_x[rho_over_x]);
      if (std::abs(step) <= settled * x) return x - step;
      x = x - step > low && x - step < high ? x - step : (low + high) / 2;
    }
    return x;
  }
};

void Bulk::record(const Evolution& evolution) {
  if (!evolution.is_moving() && !last_moving_.g.empty()) {
    record(Evolution(on_linear_grid(std::exchange(last_moving_, {})), {}));
  }
  const Grid& grid = evolution.grid();
  const System& system = evolution.system();
  const int n = grid.points();
  std::vector<Values> series(n);
  std::vector<double> values(n), coefficients(n);
  const auto expand = [&](Function function, const double* row, const double* slope) {
    for (int j = 0; j < n; ++j)
      values[j] = slope == nullptr ? row[j] : row[j] * grid.inverse_x()[j];
    if (slope != nullptr) values[0] = slope[0];
    grid.apply(Grid::to_chebyshev, values.data(), coefficients.data());
    for (int k = 0; k < n; ++k) series[k][function] = coefficients[k];
  };
  expand(mass_of, system[System::mass], nullptr);
  expand(g_over_x, evolution.state()[0], system[System::g_slope]);
  expand(focusing_of, system[System::focusing], nullptr);
  if (evolution.is_moving()) {
    expand(rho_over_x, system[System::radius], system[System::jacobian]);
    last_moving_ = evolution.data();
  } else {
    series[0][rho_over_x] = evolution.depth();
  }
  Stretch& stretch = evolution.is_moving() ? moving_ : linear_;
  stretch.times.push_back(evolution.time());
  stretch.series.push_back(std::move(series));
}

double Bulk::first_tau() const {
  const Stretch& first = moving_.times.empty() ? linear_ : moving_;
  return first.times.empty() ? missing : first.times.front();
}

double Bulk::last_tau() const {
  const Stretch& last = linear_.times.empty() ? moving_ : linear_;
  return last.times.empty() ? missing : last.times.back();
}

bool Bulk::interpolate_ray(double tau, Slice& slice) const {
  if (!(tau >= first_tau() && tau <= last_tau())) return false;
  slice.moving = linear_.times.empty() || tau < linear_.times.front();
  const Stretch& stretch = slice.moving ? moving_ : linear_;
  const auto size = std::ssize(stretch.times);
  const auto count = std::min<std::ptrdiff_t>(Slice::rays_in_stencil, size);
  const auto first = std::clamp<std::ptrdiff_t>(
      std::ranges::upper_bound(stretch.times, tau) - stretch.times.begin() - count / 2, 0,
      size - count);
  slice.interpolate(std::span(stretch.times).subspan(first, count), &stretch.series[first], tau);
  return true;
}

double Bulk::depth(double tau) const {
  Slice slice;
  return interpolate_ray(tau, slice) ? slice.depth() : missing;
}

Bulk::Functions Bulk::at(double tau, double rho) const {
  Slice slice;
  const double edge = interpolate_ray(tau, slice) ? slice.depth() : missing;
  if (!(rho >= 0 && rho <= edge)) {
    const Local none{missing, missing, missing};
    return {none, none, none};
  }
  const double x = slice.locate(rho, edge);
  const Slice::Sums sums = slice.sum(x);
  const double jacobian = sums.value[rho_over_x] + x * sums.by_x[rho_over_x];
  const auto local = [&](double value, double by_x, double rate) {
    return Local{value, by_x / jacobian, rate - x * sums.rate[rho_over_x] * by_x / jacobian};
  };
  const auto plain = [&](Function f) { return local(sums.value[f], sums.by_x[f], sums.rate[f]); };
  return {plain(mass_of),
          local(x * sums.value[g_over_x], sums.value[g_over_x] + x * sums.by_x[g_over_x],
                x * sums.rate[g_over_x]),
          plain(focusing_of)};
}

RayData Bulk::ray(double tau) const {
  Slice slice;
  if (!interpolate_ray(tau, slice)) throw InputError("the bulk has no ray at that time");
  RayData data{tau, slice.depth(), slice.sum(0).value[mass_of], {}};
  for (const double x : Grid::of_size(slice.terms).x()) {
    const Values here = slice.sum(x).value;
    data.g.push_back(x * here[g_over_x]);
    if (slice.moving) data.rho.push_back(x * here[rho_over_x]);
  }
  if (slice.moving) data.depth = data.rho.back();
  return data;
}

}  // namespace adsweep::characteristic
