#include "adsweep/characteristic/observables.hpp"

#include <algorithm>
#include <array>

#include "adsweep/base/numerics.hpp"

namespace adsweep::characteristic {
namespace {

/// Rates are central differences over this share of the depth or of tau, which balances rounding
/// against truncation at about 1e-10.
constexpr double probe_share = 3e-6;
/// The constraint is smooth, so that about this many points show its size.
constexpr int constraint_points = 6;

constexpr std::array<std::pair<Observer::Row, System::Row>, 4> sources{{
    {Observer::p, System::p},
    {Observer::log_h, System::log_h},
    {Observer::mass, System::mass},
    {Observer::w, System::w},
}};

}  // namespace

Observer::Observer(const Evolution& evolution)
    : evolution_(&evolution), rows_(rows, evolution.grid().points()) {
  const Grid& grid = evolution.grid();
  const int n = grid.points();
  const double* jacobian = evolution.system()[System::jacobian];
  for (const auto& [row, source] : sources) {
    std::copy_n(evolution.system()[source], n, rows_[row]);
    grid.apply(Grid::derivative, rows_[row], rows_[row + 1]);
    for (int j = 0; j < n; ++j) {
      rows_[row + 1][j] /= jacobian[j];
      rows_[row + 2][j] = -evolution.radius_rate(j) * rows_[row + 1][j];
    }
  }
  const double probe = probe_share * std::min(evolution.time(), evolution.depth());
  System system(n);
  spectral::Fields moved = evolution.state();
  spectral::Fields unused_rates = moved;
  for (const double dt : {probe, -probe}) {
    for (int j = 0; j < moved.size(); ++j) {
      moved[0][j] = evolution.state()[0][j] + dt * evolution.rates()[j];
    }
    system.evaluate(evolution.time() + dt, moved, unused_rates[0]);
    const double weight = 1 / (2 * dt);
    for (const auto& [row, source] : sources) {
      for (int j = 0; j < n; ++j) rows_[row + 2][j] += (system[source][j] - rows_[row][j]) * weight;
    }
  }
}

Point Observer::gather(double rho, const auto& read) const {
  const auto local = [&](int row) {
    return Local{read(rows_[row]), read(rows_[row + 1]), read(rows_[row + 2])};
  };
  return {evolution_->time(), rho, local(p), local(log_h), local(mass), local(w)};
}

Point Observer::point(double rho) const {
  const double x = evolution_->locate(rho);
  const Stencil stencil(evolution_->grid().x(), x >= 0 && x <= 1 ? x : missing,
                        Stencil::most_points);
  return gather(rho, [&](const double* row) { return stencil.apply(row); });
}

hydro::Sample Observer::sample() const {
  const double tau = evolution_->time();
  const int n = evolution_->grid().points();
  hydro::Sample sample = boundary_sample(*evolution_);
  sample.hamiltonian = 0;
  for (int j = n - 1; j > 0; j -= n / constraint_points) {
    const Point x =
        gather(evolution_->system()[System::radius][j], [j](const double* row) { return row[j]; });
    sample.hamiltonian = std::max(sample.hamiltonian, std::abs(constraint(x)));
  }
  sample.momentum = sample.hamiltonian;
  if (const double horizon = apparent_horizon(*evolution_); !std::isnan(horizon)) {
    sample.s = entropy_at(tau, horizon);
    sample.curvature = curvature_invariant(point(horizon));
  }
  return sample;
}

hydro::Sample boundary_sample(const Evolution& evolution) {
  // eps = -2 M/(3 pi^4 tau), and p_L = -d(tau eps)/dtau.
  constexpr double unit = 2 / (3 * square(pi * pi));
  const int n = evolution.grid().points();
  const double eps = -unit * evolution.state()[0][n] / evolution.time();
  return hydro::make_sample(evolution.time(), eps, (eps - unit * evolution.rates()[n]) / 2);
}

double apparent_horizon(const Evolution& evolution) {
  const Grid& grid = evolution.grid();
  const double* mass = evolution.system()[System::mass];
  const double tau = evolution.time();
  for (int j = 1; j < grid.points(); ++j) {
    if (!(expansion(tau, evolution.system()[System::radius][j], mass[j]) < 0)) continue;
    const auto at = [&](double x) {
      return expansion(tau, evolution.radius(x), grid.interpolate(mass, x));
    };
    return evolution.radius(find_root(at, grid.x()[j - 1], grid.x()[j]));
  }
  return missing;
}

}  // namespace adsweep::characteristic
