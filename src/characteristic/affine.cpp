#include "adsweep/characteristic/affine.hpp"

#include <algorithm>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numerics.hpp"
#include "adsweep/characteristic/ray_fit.hpp"

namespace adsweep::characteristic {
namespace {

/// The equation for y is linear and of Volterra's kind, so that iteration converges faster than any
/// power. This many rounds reach rounding well past the first caustic.
constexpr int most_rounds = 60;
/// A place that is meant to be the end of the grid may lie this share beyond it, by rounding.
constexpr double rounding_share = 1e-13;

double fourth(double x) { return square(square(x)); }

}  // namespace

AffineData::AffineData(double tau, double eps, std::function<double(double)> b, double end,
                       int points)
    : tau_(tau),
      eps_(eps),
      end_(end),
      b_(std::move(b)),
      grid_(&Grid::of_size(points)),
      y_over_z5_(points),
      mass_(points) {
  if (!(tau > 0 && end > 0 && std::isfinite(eps + tau + end))) {
    throw InputError("data on a ray need a positive tau and depth, and a finite eps");
  }
  if (!b_) throw InputError("data on a ray need a function b");
  const std::vector<double>& x = grid_->x();
  for (const double share : x) b_values_.push_back(b_(end * share));
  // With y = z^5 Y and y' = z^4 V, nothing is divided by a power of z:
  //   (z d/dz + 4) (L^(2/3) V) = -L^(2/3) (k/z^3) (k/2 - 2/(3L)) (1 + y),   (z d/dz + 5) Y = V.
  std::vector<double> focusing(points), factor(points), source(points), v(points), next(points);
  grid_->apply(Grid::derivative, b_values_.data(), source.data());
  for (int j = 0; j < points; ++j) {
    const double z = end * x[j];
    const double k_over_z3 = 4 * b_values_[j] + x[j] * source[j];
    factor[j] = std::cbrt(square(tau + z));
    focusing[j] = -factor[j] * k_over_z3 * (k_over_z3 * cube(z) / 2 - 2 / (3 * (tau + z)));
  }
  const auto y_at = [&](int j) { return y_over_z5_[j] * fourth(end * x[j]) * end * x[j]; };
  for (int round = 0; round < most_rounds; ++round) {
    for (int j = 0; j < points; ++j) source[j] = focusing[j] * (1 + y_at(j));
    grid_->apply(Grid::inverse_4, source.data(), v.data());
    for (int j = 0; j < points; ++j) v[j] /= factor[j];
    grid_->apply(Grid::inverse_5, v.data(), next.data());
    if (next == y_over_z5_) break;
    std::swap(next, y_over_z5_);
  }
  for (int j = 0; j < points; ++j) {
    source[j] = -6 * (tau + end * x[j]) * y_over_z5_[j] * (3 + y_at(j) * (3 + y_at(j)));
  }
  grid_->apply(Grid::inverse_1, source.data(), mass_.data());
  for (int j = 0; j < points; ++j) mass_[j] = -1.5 * fourth(pi) * tau * eps + end * x[j] * mass_[j];
}

double AffineData::error_of_b(const std::vector<double>& places) const {
  double largest = 0;
  for (const double z : places) {
    const double error =
        fourth(z) * std::abs(grid_->interpolate(b_values_.data(), z / end_) - b_(z));
    if (std::isnan(error)) return infinity;
    largest = std::max(largest, error);
  }
  return largest;
}

double AffineData::y(double z) const {
  return z * fourth(z) * grid_->interpolate(y_over_z5_.data(), z / end_);
}

double AffineData::radius(double z) const {
  return z == 0 ? 0 : radius_of_area(tau_, (tau_ + z) * cube((1 + y(z)) / z));
}

double AffineData::caustic() const {
  for (const double x : grid_->x()) {
    if (!(y(end_ * x) > -1)) return end_ * x;
  }
  return missing;
}

double AffineData::horizon() const {
  const auto at = [&](double z) {
    return expansion(tau_, z, grid_->interpolate(mass_.data(), z / end_));
  };
  const std::vector<double>& x = grid_->x();
  for (std::size_t j = 1; j < x.size() && y(end_ * x[j]) > -1; ++j) {
    if (at(end_ * x[j]) < 0) return find_root(at, end_ * x[j - 1], end_ * x[j]);
  }
  return missing;
}

/// B + (2/3) ln(tau + rho) = z^4 b - 2 (e - ln(1 + y)), with e = ln(z/rho). Equal areas give
/// 3 (e - ln(1 + y)) = ln((tau + z)/(tau + rho)), which keeps the relative accuracy of both.
double AffineData::shear(double z) const {
  const double focus = std::log1p(y(z));
  double excess = 0;
  // Each round gains at least a factor 3.
  for (int round = 0; round < most_rounds; ++round) {
    const double next = -std::log1p(z * std::expm1(-focus - excess) / (tau_ + z)) / 3;
    if (next == excess) break;
    excess = next;
  }
  return fourth(z) * b_(z) - 2 * excess;
}

RayData AffineData::data(double z, int points) const {
  if (!(z > 0 && z <= (1 + rounding_share) * end_)) {
    throw InputError("data on a ray must end between 0 and the z to which they were solved");
  }
  RayData data{tau_, radius(z), -1.5 * fourth(pi) * tau_ * eps_, {0}};
  const std::vector<double>& x = Grid::of_size(points).x();
  for (int j = 1; j < points; ++j) {
    const double rho = data.depth * x[j];
    const double place =
        j == points - 1 ? z : find_root([&](double at) { return radius(at) - rho; }, 0, z);
    data.g.push_back(shear(place) / cube(rho));
  }
  return data;
}

double AffineData::misfit(const RayData& data, const std::vector<double>& places) const {
  const Grid& grid = Grid::of_size(static_cast<int>(data.g.size()));
  double largest = 0;
  for (const double z : places) {
    const double rho = radius(z);
    if (!(rho <= data.depth)) break;
    largest = std::max(
        largest,
        std::abs(cube(rho) * grid.interpolate(data.g.data(), rho / data.depth) - shear(z)));
  }
  return largest;
}

AffineView::AffineView(const Evolution& evolution)
    : evolution_(&evolution), rows_(rows, evolution.grid().points()) {
  const Grid& grid = evolution.grid();
  const System& system = evolution.system();
  const int n = grid.points();
  const double depth = evolution.depth();
  // The rate of g at fixed rho, since the grid moves with its edge.
  std::vector<double> g_rate(n), excess(n), source(n), rate(n);
  for (int j = 0; j < n; ++j) {
    g_rate[j] = evolution.rates()[j] -
                evolution.depth_rate() / depth * grid.x()[j] * system[System::g_slope][j];
  }
  grid.apply(Grid::derivative, g_rate.data(), rate.data());
  for (int j = 0; j < n; ++j) {
    const Place x = place_at(evolution.time(), depth * grid.x()[j]);
    const double p = system[System::p][j];
    const double p_rate = (3 * (j == 0 ? rate[0] : g_rate[j] / grid.x()[j]) + rate[j]) / depth;
    // The right side of the equation for H, differentiated by tau.
    source[j] = (p_rate * (2 - 3 * x.length * cube(x.rho) * p) - 1.5 * cube(x.rho) * p * p -
                 3 * focusing_source(x, p)) *
                x.inverse_k;
    excess[j] = -system[System::mass_slope][j] / (6 * x.length);
    rows_[g_over_rho][j] = j == 0 ? p / 4 : evolution.state()[0][j] / x.rho;
  }
  // (rho d/drho + 4) lag = (h - 1)/rho^5, and the rate of the right side is h dH/dtau.
  grid.apply(Grid::inverse_5, source.data(), rate.data());
  for (int j = 0; j < n; ++j) rate[j] *= std::exp(system[System::log_h][j]);
  grid.apply(Grid::inverse_4, excess.data(), rows_[lag]);
  grid.apply(Grid::inverse_4, rate.data(), rows_[lag_rate]);
}

double AffineView::z(double rho) const {
  if (!(rho >= 0 && rho <= (1 + rounding_share) * evolution_->depth())) return missing;
  const double share =
      1 - rho * fourth(rho) * evolution_->grid().interpolate(rows_[lag], rho / evolution_->depth());
  return share <= 0 ? infinity : rho / share;
}

AffineView::Functions AffineView::at(double z) const {
  const double tau = evolution_->time();
  const double depth = evolution_->depth();
  if (z == 0) return {infinity, infinity, -2.0 / 3 * std::log(tau), rows_[g_over_rho][0]};
  const auto read = [&](const double* row, double rho) {
    return evolution_->grid().interpolate(row, rho / depth);
  };
  // z (1 - rho^5 lag) - rho is smooth even where r passes through 0.
  const auto gap = [&](double rho) {
    return z * (1 - rho * fourth(rho) * read(rows_[lag], rho)) - rho;
  };
  if (!(z > 0 && z <= this->z(depth))) return {};
  const double rho = gap(depth) < 0 ? find_root(gap, 0, depth) : depth;
  const double shear = fourth(rho) * read(rows_[g_over_rho], rho);
  const double z_minus_rho = z * rho * fourth(rho) * read(rows_[lag], rho);
  const System& system = evolution_->system();
  const double f = -2 * outgoing_speed(tau, rho, read(system[System::mass], rho)) / square(rho);
  return {
      std::exp(read(system[System::log_h], rho)) * f - 2 * fourth(rho) * read(rows_[lag_rate], rho),
      std::cbrt(tau + rho) / rho, shear - 2.0 / 3 * std::log(tau + rho),
      (shear + 2.0 / 3 * std::log1p(z_minus_rho / (tau + rho))) / fourth(z)};
}

}  // namespace adsweep::characteristic
