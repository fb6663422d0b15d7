#include "adsweep/base/numerics.hpp"
#include "adsweep/characteristic/affine.hpp"

namespace adsweep::characteristic {

/// Outgoing light has dr/dtau = A/2, so A needs the rate of the lag. With J = drho/dx, q = rho/x
/// and ln h = x^5 Y,
///
///     (x d/dx + 5) Y = J q^4 focusing_source,     (x d/dx + 4) lag = J (h - 1)/(q^2 x^5).
///
/// Both are differentiated by tau at fixed x, where a pulse that is thin in rho is smooth.
AffineView::AffineView(const Evolution& evolution)
    : evolution_(&evolution), rows_(rows, evolution.grid().points()) {
  const Grid& grid = evolution.grid();
  const System& system = evolution.system();
  const int n = grid.points();
  const double tau = evolution.time();
  const double *g = evolution.state()[0], *g_rate = evolution.rates();
  const double *rho = system[System::radius], *jacobian = system[System::jacobian];
  std::vector<double> rho_rate(n), jacobian_rate(n), slope_rate(n), q(n), q_growth(n);
  for (int j = 0; j < n; ++j) rho_rate[j] = evolution.radius_rate(j);
  grid.apply(Grid::derivative, rho_rate.data(), jacobian_rate.data());
  grid.apply(Grid::derivative, g_rate, slope_rate.data());

  std::vector<double> source(n), y_rate(n), excess(n), lag_rate(n);
  for (int j = 0; j < n; ++j) {
    const Place x = place_at(tau, rho[j]);
    const double p = system[System::p][j];
    const double growth = jacobian_rate[j] / jacobian[j];
    q[j] = j == 0 ? jacobian[0] : rho[j] / grid.x()[j];
    q_growth[j] = j == 0 ? growth : rho_rate[j] / rho[j];
    const double of_slope = (slope_rate[j] - system[System::g_slope][j] * growth) / jacobian[j];
    const double p_rate =
        of_slope + 3 * (j == 0 ? of_slope : (g_rate[j] - g[j] * q_growth[j]) / rho[j]);
    const double focusing = focusing_source(x, p);
    const double focusing_rate =
        (p_rate * (2 - 3 * x.length * cube(x.rho) * p) -
         1.5 * square(x.rho * p) * (x.rho + (x.rho + 3 * x.length) * rho_rate[j]) -
         focusing * (3 + 2 * rho_rate[j])) *
        x.inverse_k;
    source[j] = jacobian[j] * square(square(q[j])) *
                (focusing_rate + focusing * (4 * q_growth[j] + growth));
    excess[j] = -jacobian[j] * cube(q[j]) * system[System::mass_slope][j] / (6 * x.length);
    rows_[g_over_rho][j] = j == 0 ? p / 4 : g[j] / x.rho;
  }
  grid.apply(Grid::inverse_5, source.data(), y_rate.data());
  for (int j = 0; j < n; ++j) {
    source[j] = jacobian[j] / square(q[j]) * std::exp(system[System::log_h][j]) * y_rate[j] +
                excess[j] * (jacobian_rate[j] / jacobian[j] - 2 * q_growth[j]);
  }
  grid.apply(Grid::inverse_4, excess.data(), rows_[lag]);
  grid.apply(Grid::inverse_4, source.data(), lag_rate.data());
  for (int j = 0; j < n; ++j) {
    const double light = outgoing_speed(tau, rho[j], system[System::mass][j]) - rho_rate[j];
    rows_[a_excess][j] = -2 * (excess[j] * light / jacobian[j] + grid.x()[j] * lag_rate[j]);
  }
}

double AffineView::read(int row, double x) const {
  return evolution_->grid().interpolate(rows_[row], x);
}

double AffineView::z(double rho) const {
  // A place that is meant to be the edge may lie this share beyond it, by rounding.
  constexpr double rounding = 1e-13;
  const double depth = evolution_->radius(1);
  if (!(rho >= 0 && rho <= (1 + rounding) * depth)) return missing;
  const double x = evolution_->locate(std::min(rho, depth));
  const double share = 1 - rho * square(square(x)) * read(lag, x);
  return share <= 0 ? infinity : rho / share;
}

AffineView::Functions AffineView::at(double z) const {
  const double tau = evolution_->time();
  if (z == 0) return {infinity, infinity, -2.0 / 3 * std::log(tau), rows_[g_over_rho][0]};
  if (!(z > 0 && z <= this->z(evolution_->radius(1)))) return {};
  // z - rho (1 + z x^4 lag) is smooth even where r passes through 0.
  const auto gap = [&](double x) {
    return z - evolution_->radius(x) * (1 + z * square(square(x)) * read(lag, x));
  };
  const double x = gap(1) < 0 ? find_root(gap, 0, 1) : 1;
  // This rho has the relative accuracy of z, which one interpolated near the boundary lacks.
  const double stretch = z * square(square(x)) * read(lag, x);
  const double rho = z / (1 + stretch);
  const double shear = square(square(rho)) * read(g_over_rho, x);
  const double mass = evolution_->grid().interpolate(evolution_->system()[System::mass], x);
  return {-2 * outgoing_speed(tau, rho, mass) / square(rho) + cube(x) * read(a_excess, x),
          std::cbrt(tau + rho) / rho, shear - 2.0 / 3 * std::log(tau + rho),
          (shear + 2.0 / 3 * std::log1p(rho * stretch / (tau + rho))) / square(square(z))};
}

}  // namespace adsweep::characteristic
