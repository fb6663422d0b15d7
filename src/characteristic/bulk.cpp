#include "characteristic/bulk.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "adsweep/base/errors.hpp"

namespace adsweep::characteristic {
namespace {

/// The rays through which a polynomial in tau goes. It is then about as accurate as the steps.
constexpr int rays_in_stencil = 10;
/// The largest of grid_sizes().
constexpr int most_terms = 256;

enum Function { mass_of, g_over_x, focusing_of, rho_over_x };

/// The weight of each node in the polynomial through them at `at`, and in its derivative.
struct Lagrange {
  std::array<double, rays_in_stencil> value{}, rate{};

  Lagrange(std::span<const double> nodes, double at) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      double product = 1, derivative = 0, denominator = 1;
      for (std::size_t j = 0; j < nodes.size(); ++j) {
        if (j == i) continue;
        derivative = derivative * (at - nodes[j]) + product;
        product *= at - nodes[j];
        denominator *= nodes[i] - nodes[j];
      }
      value[i] = product / denominator;
      rate[i] = derivative / denominator;
    }
  }
};

}  // namespace

/// The series on one ray, and their rates at fixed x.
struct Bulk::Slice {
  bool moving;
  int terms;
  std::array<Values, most_terms> series, rates;

  struct Sums {
    Values value{}, by_x{}, rate{};
  };

  [[nodiscard]] Sums sum(double x) const {
    Sums sums;
    // T_k(y) and dT_k/dx, with y = 2x - 1.
    const double y = 2 * x - 1;
    double t = 1, t_before = y, slope = 0, slope_before = 2;
    for (int k = 0; k < terms; ++k) {
      for (std::size_t f = 0; f < sums.value.size(); ++f) {
        sums.value[f] += t * series[k][f];
        sums.by_x[f] += slope * series[k][f];
        sums.rate[f] += t * rates[k][f];
      }
      slope_before = std::exchange(slope, 4 * t + 2 * y * slope - slope_before);
      t_before = std::exchange(t, 2 * y * t - t_before);
    }
    return sums;
  }

  [[nodiscard]] double depth() const {
    double sum = 0;
    for (int k = 0; k < terms; ++k) sum += series[k][rho_over_x];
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
  const auto count = std::min<std::ptrdiff_t>(rays_in_stencil, size);
  const auto first = std::clamp<std::ptrdiff_t>(
      std::ranges::upper_bound(stretch.times, tau) - stretch.times.begin() - count / 2, 0,
      size - count);
  const Lagrange weights(std::span(stretch.times).subspan(first, count), tau);
  slice.terms = 0;
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    const std::vector<Values>& series = stretch.series[first + i];
    for (; slice.terms < std::ssize(series); ++slice.terms) {
      slice.series[slice.terms] = slice.rates[slice.terms] = {};
    }
    for (std::size_t k = 0; k < series.size(); ++k) {
      for (std::size_t f = 0; f < series[k].size(); ++f) {
        slice.series[k][f] += weights.value[i] * series[k][f];
        slice.rates[k][f] += weights.rate[i] * series[k][f];
      }
    }
  }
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
