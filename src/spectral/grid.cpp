#include "adsweep/spectral/grid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numbers.hpp"
#include "adsweep/spectral/dot.hpp"

namespace adsweep::spectral {

Grid::Grid(int intervals, double u0, double crowding)
    : intervals_(intervals), u0_(u0), crowding_(crowding) {
  if (!(intervals > 1 && u0 > 0 && crowding > 0 && std::isfinite(u0 + std::sinh(crowding)))) {
    throw InputError("a grid needs at least 2 intervals, a positive u0 and a positive crowding");
  }
  const int n = intervals;
  const long double k = crowding;
  const long double sinh_k = std::sinh(k);
  const long double exp_k = std::exp(k);
  long double diagonal = 0;
  for (int j = 0; j <= n; ++j) {
    const long double x = square(std::sin(std::numbers::pi_v<long double> * j / (2 * n)));
    // With e = exp(-kX) - 1, u and its slope take one transcendental call and cancel nowhere.
    const long double e = std::expm1(-k * x);
    const long double decay = x < 0.5L ? 1 + e : std::exp(-k * x);
    u_.push_back(j == n ? u0 : -u0 * e * (exp_k + 1 / (exp_k * decay)) / (2 * sinh_k));
    const double rest = square(std::sin(pi * (n - j) / (2 * n)));
    x_.push_back(static_cast<double>(x));
    gap_.push_back(std::sinh(crowding * rest) / std::sinh(crowding));
    slope_.push_back(
        static_cast<double>(u0 * k * (exp_k * decay + 1 / (exp_k * decay)) / 2 / sinh_k));
    barycentric_.push_back((j % 2 == 0 ? 1 : -1) * (j == 0 || j == n ? 0.5 : 1));
    const long double entry = j == 0 ? 0 : -2 * barycentric_[j] / x;
    first_row_.push_back(static_cast<double>(entry));
    diagonal -= entry;
  }
  second_row_.push_back(0);
  for (int j = 1; j <= n; ++j) {
    second_row_.push_back(static_cast<double>(2 * first_row_[j] * (diagonal + 1 / x_[j])));
  }
}

double Grid::locate(double gap) const {
  return 1 - std::asinh(gap * std::sinh(crowding_)) / crowding_;
}

double Grid::interpolate(const double* f, double x) const {
  return barycentric(x_, barycentric_.data(), f, x);
}

std::vector<double> Grid::weights(double x) const {
  std::vector<double> weights(x_.size());
  if (const auto node = std::lower_bound(x_.begin(), x_.end(), x); node != x_.end() && *node == x) {
    weights[node - x_.begin()] = 1;
    return weights;
  }
  for (std::size_t j = 0; j < x_.size(); ++j) weights[j] = barycentric_[j] / (x - x_[j]);
  const double scale = 1 / std::reduce(weights.begin(), weights.end());
  for (double& weight : weights) weight *= scale;
  return weights;
}

Jet Grid::at_boundary(const double* f, const double* weight) const {
  const auto value = [&](int j) { return weight != nullptr ? weight[j] * f[j] : f[j]; };
  double f_x = 0;
  double f_xx = 0;
  for (int j = intervals_; j > 0; --j) {
    f_x += first_row_[j] * (value(j) - value(0));
    f_xx += second_row_[j] * (value(j) - value(0));
  }
  const double first = f_x / slope_[0];
  return {value(0), first, (f_xx - bend(0) * first) / square(slope_[0])};
}

int fast_size(double wanted) {
  constexpr double most = 1 << 28;  // the work space, of 4n doubles a row, is indexed by an int
  if (!(wanted <= most)) {
    throw InputError("a grid cannot have " + std::to_string(wanted) + " intervals");
  }
  // The sizes are 16, 18, 20, ..., 32, 36, ...: eight to an octave, with no prime factor above 13.
  for (int unit = 2;; unit *= 2) {
    for (int factor = 8; factor < 16; ++factor) {
      if (unit * factor >= wanted) return unit * factor;
    }
  }
}

}  // namespace adsweep::spectral
