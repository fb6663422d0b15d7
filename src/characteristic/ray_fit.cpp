#include "adsweep/characteristic/ray_fit.hpp"

#include <algorithm>

#include "adsweep/base/errors.hpp"
#include "adsweep/spectral/dot.hpp"

namespace adsweep::characteristic {
namespace {

/// With this many points for each degree, a fit cannot follow noise or hide what lies between them.
constexpr std::size_t points_per_degree = 4;
/// The equations are not linear, so that the grid needs more points than the data.
constexpr double grid_points_per_degree = 4.0 / 3;

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return spectral::dot(a, b.data());
}

}  // namespace

double radius_of_area(double tau, double area) {
  if (!(tau >= 0 && area > 0)) return missing;
  // Newton's method on area rho^3 - rho - tau falls steadily from any start above the root.
  double rho = std::max(std::cbrt(2 * tau / area), std::sqrt(2 / area));
  for (;;) {
    const double next = (2 * area * cube(rho) + tau) / (3 * area * square(rho) - 1);
    if (!(next < rho)) return rho;
    rho = next;
  }
}

RayFit::RayFit(double tau, const std::vector<double>& rho, const std::vector<double>& shear)
    : tau_(tau), depth_(rho.empty() ? missing : rho.back()) {
  const std::size_t count = rho.size();
  if (count < 2 * points_per_degree || shear.size() != count) {
    throw InputError("a fit on a ray needs a shear at each of at least eight points");
  }
  if (!(rho.front() >= 0) ||
      std::ranges::adjacent_find(rho, [](double a, double b) { return !(a < b); }) != rho.end()) {
    throw InputError("the places of a fit on a ray must rise from 0 on");
  }
  std::vector<double> x(count), basis(count), before(count), next(count), rest = shear;
  for (std::size_t i = 0; i < count; ++i) {
    x[i] = rho[i] / depth_;
    basis[i] = square(square(x[i]));
  }
  const auto highest =
      std::min(count / points_per_degree,
               static_cast<std::size_t>(grid_sizes().back() / grid_points_per_degree) - 1);
  while (terms_.size() <= highest) {
    const double norm = std::sqrt(dot(basis, basis));
    for (std::size_t i = 0; i < count; ++i) {
      basis[i] /= norm;
      next[i] = x[i] * basis[i] - norm * before[i];
    }
    const double coefficient = dot(rest, basis);
    const double shift = dot(next, basis);
    for (std::size_t i = 0; i < count; ++i) {
      rest[i] -= coefficient * basis[i];
      next[i] -= shift * basis[i];
    }
    terms_.push_back(
        {norm, shift, coefficient, std::sqrt(dot(rest, rest) / static_cast<double>(count))});
    std::swap(before, basis);
    std::swap(basis, next);
  }
}

void RayFit::require_degree(int degree) const {
  if (degree < 0 || degree > highest_degree()) {
    throw InputError("the fit has no degree " + std::to_string(degree));
  }
}

double RayFit::misfit(int degree) const {
  require_degree(degree);
  return terms_[degree].misfit;
}

RayData RayFit::data(int degree) const {
  require_degree(degree);
  RayData data{tau_, depth_, 0, {}};
  for (const double x : Grid::of_size(grid_size(grid_points_per_degree * (degree + 1))).x()) {
    double sum = 0;
    double before = 0;
    double basis = 1;
    for (int k = 0; k <= degree; ++k) {
      const Term& term = terms_[k];
      basis /= term.norm;
      sum += term.coefficient * basis;
      const double next = (x - term.shift) * basis - term.norm * before;
      before = basis;
      basis = next;
    }
    data.g.push_back(x * sum / cube(depth_));
  }
  return data;
}

Estimate mass_from_gradients(const RayData& data, const std::vector<Gradient>& gradients) {
  // Both h and M - M(0) depend on g alone, so the mass of `data` need not be right yet.
  spectral::Fields state = pack(data);
  spectral::Fields rates = state;
  System system(static_cast<int>(data.g.size()));
  system.evaluate(data.tau, state, rates[0]);
  double sum = 0;
  double weight = 0;
  std::vector<std::array<double, 2>> readings;
  for (const Gradient& gradient : gradients) {
    const double rho = gradient.rho;
    const auto at = [&](System::Row row) {
      return system.grid().interpolate(system[row], rho / data.depth);
    };
    const double wanted = std::exp(at(System::log_h)) * square(data.tau + rho) * gradient.squared /
                          (2 * (3 * data.tau + 2 * rho));
    const double lever = rho * cube(rho);
    const double excess = wanted - expansion(data.tau, rho, at(System::mass));
    readings.push_back({lever, excess});
    sum += lever * excess;
    weight += square(lever);
  }
  double squares = 0;
  for (const auto& [lever, excess] : readings) squares += square(excess - lever * sum / weight);
  return {data.mass + sum / weight, std::sqrt(squares / weight)};
}

}  // namespace adsweep::characteristic
