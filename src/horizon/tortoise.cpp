// With z/z0 = tanh(rho), the gap is 1/cosh^2(rho) and dr/drho = gap/sin(pi gap/2). That tends to
// 2/pi, so r - 2 rho/pi is a smooth function of z, held here as a Chebyshev series.

#include "adsweep/horizon/tortoise.hpp"

#include <gsl/gsl_chebyshev.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "adsweep/base/numbers.hpp"

namespace adsweep::horizon {
namespace {

double smooth_part(double z) {
  constexpr std::size_t order = 28;  // the nearest pole, at z = sqrt(3), makes this reach 1e-16
  using Series = std::unique_ptr<gsl_cheb_series, decltype(&gsl_cheb_free)>;
  static const Series integral = [] {
    const auto integrand = [](double x, void* /*unused*/) {
      const long double angle = std::numbers::pi_v<long double> / 2 * (1 - x) * (1 + x);
      return static_cast<double>(1 / std::sin(angle) - 1 / angle);
    };
    const gsl_function function{integrand, nullptr};
    const Series series(gsl_cheb_alloc(order), gsl_cheb_free);
    gsl_cheb_init(series.get(), &function, 0, 1);
    Series result(gsl_cheb_alloc(order), gsl_cheb_free);
    gsl_cheb_calc_integ(result.get(), series.get());
    return result;
  }();
  return gsl_cheb_eval(integral.get(), z);
}

}  // namespace

double tortoise(double gap) {
  if (gap >= 1) return 0;
  const double z = std::sqrt(1 - gap);
  return std::log(square(1 + z) / gap) / pi + smooth_part(z);
}

double gap_at(double r) {
  constexpr int most_iterations = 20;
  constexpr double far = 100;
  r = std::min(std::abs(r), far);
  static const double at_edge = smooth_part(1);
  double rho = std::max(r, pi / 2 * (r - at_edge));
  for (int i = 0; i < most_iterations; ++i) {
    const double gap = 1 / square(std::cosh(rho));
    const double step =
        (2 * rho / pi + smooth_part(std::tanh(rho)) - r) * std::sin(pi / 2 * gap) / gap;
    rho -= step;
    if (std::abs(step) < 1e-8) break;  // the error left is the square of this step
  }
  return 1 / square(std::cosh(rho));
}

}  // namespace adsweep::horizon
