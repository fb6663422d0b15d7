#include "bessel.hpp"

#include <cmath>

#include "adsweep/base/numbers.hpp"

namespace adsweep::profile {
namespace {

/// GSL has the Bessel functions in double precision only, which is too rough for a LogTable.
long double bessel(Function function, int order, long double x) {
  constexpr long double overflow = 11000;  // exp of more than this overflows a long double
  if (!std::isfinite(x)) return missing;
  if (function == Function::besselj) return ::jnl(order, x);
  if (function == Function::besseli) {
    if (std::abs(x) > overflow) return missing;
    return (x < 0 && order % 2 != 0 ? -1 : 1) * std::cyl_bessel_il(std::abs(order), std::abs(x));
  }
  if (x <= 0) return missing;
  if (function == Function::bessely) return ::ynl(order, x);
  return x > overflow ? 0 : std::cyl_bessel_kl(std::abs(order), x);
}

}  // namespace

// The derivative is 2 Z_n' = below Z_(n-1) + above Z_(n+1), where (below, above) is (1, -1) for J
// and Y, (1, 1) for I, and (-1, -1) for K. Applied k times, it gives the k-th derivative.
std::vector<long double> bessel_series(Function function, int order, long double at, int count) {
  const int below = function == Function::besselk ? -1 : 1;
  const int above = function == Function::besseli ? 1 : -1;
  std::vector<long double> neighbours;
  for (int n = order - count + 1; n < order + count; ++n) {
    neighbours.push_back(bessel(function, n, at));
  }
  std::vector<long double> series;
  for (int k = 1; k <= count; ++k) {
    series.push_back(neighbours[neighbours.size() / 2]);
    if (k == count) break;
    for (std::size_t i = 0; i + 2 < neighbours.size(); ++i) {
      neighbours[i] = (below * neighbours[i] + above * neighbours[i + 2]) / (2 * k);
    }
    neighbours.resize(neighbours.size() - 2);
  }
  return series;
}

}  // namespace adsweep::profile
