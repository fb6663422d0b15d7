#include "adsweep/characteristic/ray_fit.hpp"

#include <algorithm>
#include <utility>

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
    : RayFit(tau, {}, rho, shear) {}

RayFit::RayFit(double tau, const std::vector<double>& x, const std::vector<double>& rho,
               const std::vector<double>& shear)
    : tau_(tau), depth_(rho.empty() ? missing : rho.back()) {
  const std::size_t count = rho.size();
  if (count < 2 * points_per_degree || shear.size() != count || !(x.empty() || x.size() == count)) {
    throw InputError("a fit on a ray needs a shear at each of at least eight points");
  }
  if (!(rho.front() >= 0) ||
      std::ranges::adjacent_find(rho, [](double a, double b) { return !(a < b); }) != rho.end()) {
    throw InputError("the places of a fit on a ray must rise from 0 on");
  }
  std::vector<double> share(count), weight(count);
  for (std::size_t i = 0; i < count; ++i) {
    share[i] = rho[i] / depth_;
    weight[i] = cube(share[i]) * (x.empty() ? share[i] : x[i]);
  }
  shear_ = expand(x.empty() ? share : x, std::move(weight), shear, share);
  if (!x.empty()) rho_ = expand(x, x, share, {});
}

/// Fits the values by the weight times a polynomial, plus a multiple of the drift if that is given.
RayFit::Terms RayFit::expand(const std::vector<double>& x, std::vector<double> weight,
                             std::vector<double> values, std::vector<double> drift) {
  const std::size_t count = x.size();
  const auto highest =
      std::min(count / points_per_degree,
               static_cast<std::size_t>(grid_sizes().back() / grid_points_per_degree) - 1);
  const bool drifts = !drift.empty();
  drift.resize(count);
  std::vector<double> basis = std::move(weight), before(count), next(count);
  Terms terms;
  while (terms.size() <= highest) {
    Term& term = terms.emplace_back();
    term.norm = std::sqrt(dot(basis, basis));
    for (std::size_t i = 0; i < count; ++i) {
      basis[i] *= 1 / term.norm;
      next[i] = x[i] * basis[i] - term.norm * before[i];
    }
    term.shift = dot(next, basis);
    term.coefficient = dot(values, basis);
    term.of_drift = dot(drift, basis);
    for (std::size_t i = 0; i < count; ++i) {
      next[i] -= term.shift * basis[i];
      values[i] -= term.coefficient * basis[i];
      drift[i] -= term.of_drift * basis[i];
    }
    term.drift = drifts ? dot(values, drift) / dot(drift, drift) : 0;
    std::vector<double>& residual = before;
    for (std::size_t i = 0; i < count; ++i) residual[i] = values[i] - term.drift * drift[i];
    term.misfit = std::sqrt(dot(residual, residual) / static_cast<double>(count));
    std::swap(before, basis);
    std::swap(basis, next);
  }
  return terms;
}

/// The polynomial of the fit of this degree.
double RayFit::sum(const Terms& terms, int degree, double x) {
  double total = 0;
  double before = 0;
  double basis = 1;
  for (int k = 0; k <= degree; ++k) {
    const Term& term = terms[k];
    basis *= 1 / term.norm;  // The division then does not wait for the recurrence.
    total += (term.coefficient - terms[degree].drift * term.of_drift) * basis;
    before = std::exchange(basis, (x - term.shift) * basis - term.norm * before);
  }
  return total;
}

void RayFit::require_degree(int degree) const {
  if (degree < 0 || degree > highest_degree()) {
    throw InputError("the fit has no degree " + std::to_string(degree));
  }
}

/// The shear has the factor rho^3, and so three powers more than its polynomial.
int RayFit::degree_of_rho(int degree) const { return std::min(degree + 3, highest_degree()); }

double RayFit::misfit(int degree) const {
  require_degree(degree);
  return std::max(shear_[degree].misfit, rho_.empty() ? 0 : rho_[degree_of_rho(degree)].misfit);
}

RayData RayFit::data(int degree) const {
  return data(degree, grid_size(grid_points_per_degree * (degree + 1)));
}

RayData RayFit::data(int degree, int points) const {
  require_degree(degree);
  RayData data{tau_, depth_, 0, {}};
  for (const double x : Grid::of_size(points).x()) {
    data.g.push_back(x * sum(shear_, degree, x) / cube(depth_));
    if (!rho_.empty()) data.rho.push_back(depth_ * x * sum(rho_, degree_of_rho(degree), x));
  }
  if (!rho_.empty()) data.depth = data.rho.back();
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
    const double x = locate(data, std::min(rho, data.depth));
    const auto at = [&](System::Row row) { return system.grid().interpolate(system[row], x); };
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
