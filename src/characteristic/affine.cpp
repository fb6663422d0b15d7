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
                       int points, double knee)
    : tau_(tau),
      eps_(eps),
      map_{knee, end},
      b_(std::move(b)),
      grid_(&Grid::of_size(points)),
      y_over_z5_(points),
      mass_(points) {
  if (!(tau > 0 && end > 0 && knee > 0 && std::isfinite(eps + tau + end))) {
    throw InputError("data on a ray need a positive tau and depth, and a finite eps");
  }
  if (!b_) throw InputError("data on a ray need a function b");
  const std::vector<double>& x = grid_->x();
  std::vector<double> z, q, jacobian;
  for (const double share : x) {
    z.push_back(map_.z(share));
    jacobian.push_back(map_.slope(share));
    q.push_back(share == 0 ? jacobian[0] : z.back() / share);
    b_values_.push_back(b_(z.back()));
  }
  // With y = z^5 Y and y' = z^4 V, nothing is divided by a power of z:
  //   (z d/dz + 4) (L^(2/3) V) = -L^(2/3) (k/z^3) (k/2 - 2/(3L)) (1 + y),   (z d/dz + 5) Y = V.
  // With q = z/x, each (z d/dz + n) f = s is (x d/dx + n) (q^n f) = (dz/dx) q^(n-1) s.
  std::vector<double> focusing(points), factor(points), source(points), v(points), next(points);
  grid_->apply(Grid::derivative, b_values_.data(), source.data());
  for (int j = 0; j < points; ++j) {
    const double k_over_z3 = 4 * b_values_[j] + z[j] * source[j] / jacobian[j];
    factor[j] = std::cbrt(square(tau + z[j]));
    focusing[j] = -jacobian[j] * cube(q[j]) * factor[j] * k_over_z3 *
                  (k_over_z3 * cube(z[j]) / 2 - 2 / (3 * (tau + z[j])));
  }
  const auto y_at = [&](int j) { return y_over_z5_[j] * fourth(z[j]) * z[j]; };
  for (int round = 0; round < most_rounds; ++round) {
    for (int j = 0; j < points; ++j) source[j] = focusing[j] * (1 + y_at(j));
    grid_->apply(Grid::inverse_4, source.data(), v.data());
    for (int j = 0; j < points; ++j) v[j] *= jacobian[j] / factor[j];
    grid_->apply(Grid::inverse_5, v.data(), next.data());
    for (int j = 0; j < points; ++j) next[j] /= fourth(q[j]) * q[j];
    if (next == y_over_z5_) break;
    std::swap(next, y_over_z5_);
  }
  for (int j = 0; j < points; ++j) {
    source[j] = -6 * jacobian[j] * (tau + z[j]) * y_over_z5_[j] * (3 + y_at(j) * (3 + y_at(j)));
  }
  grid_->apply(Grid::inverse_1, source.data(), mass_.data());
  for (int j = 0; j < points; ++j) mass_[j] = -1.5 * fourth(pi) * tau * eps + x[j] * mass_[j];
}

double AffineData::error_of_b(const std::vector<double>& places) const {
  double largest = 0;
  for (const double z : places) {
    const double error =
        fourth(z) * std::abs(grid_->interpolate(b_values_.data(), map_.x(z)) - b_(z));
    if (std::isnan(error)) return infinity;
    largest = std::max(largest, error);
  }
  return largest;
}

double AffineData::y(double z) const {
  return z * fourth(z) * grid_->interpolate(y_over_z5_.data(), map_.x(z));
}

double AffineData::radius(double z) const {
  return z == 0 ? 0 : radius_of_area(tau_, (tau_ + z) * cube((1 + y(z)) / z));
}

double AffineData::caustic() const {
  for (const double x : grid_->x()) {
    if (!(y(map_.z(x)) > -1)) return map_.z(x);
  }
  return missing;
}

double AffineData::horizon() const {
  const auto at = [&](double z) {
    return expansion(tau_, z, grid_->interpolate(mass_.data(), map_.x(z)));
  };
  const std::vector<double>& x = grid_->x();
  for (std::size_t j = 1; j < x.size() && y(map_.z(x[j])) > -1; ++j) {
    if (at(map_.z(x[j])) < 0) return find_root(at, map_.z(x[j - 1]), map_.z(x[j]));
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
  if (!(z > 0 && z <= (1 + rounding_share) * map_.end)) {
    throw InputError("data on a ray must end between 0 and the z to which they were solved");
  }
  RayData data{tau_, radius(z), -1.5 * fourth(pi) * tau_ * eps_, {0}};
  const std::vector<double>& x = Grid::of_size(points).x();
  if (std::isfinite(map_.knee)) {
    data.rho.push_back(0);
    for (int j = 1; j < points; ++j) {
      const double place = KneeMap{map_.knee, z}.z(x[j]);
      data.rho.push_back(radius(place));
      data.g.push_back(shear(place) / cube(data.rho.back()));
    }
    return data;
  }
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
        std::abs(cube(rho) * grid.interpolate(data.g.data(), locate(data, rho)) - shear(z)));
  }
  return largest;
}

}  // namespace adsweep::characteristic
