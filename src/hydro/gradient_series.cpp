#include "adsweep/hydro/gradient_series.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "adsweep/base/errors.hpp"
#include "adsweep/hydro/attractor.hpp"
#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {
namespace {

// tools/derive_gradient_series.py derives both tables, by solving Einstein's equations order by
// order in tau^(-2/3). Orders 1 to 3 are the closed forms of the paper.

/// f = sum of c[k] w^-k.
constexpr std::array<double, highest_order + 1> f_terms{
    0.6666666666666666,      0.035367765131532294,    0.0011515070692464777,
    -0.0008096050792111755,  -0.00017900319963733727, -1.0488158229452678e-05,
    4.497118111138276e-06,   2.157565339024118e-06,   6.265450212978305e-07,
    8.934817455966917e-08,   -5.103387672834637e-08,  -5.84476125019884e-08,
    -3.2880328132476243e-08, -8.674939903100244e-09,  5.3663310380859435e-09,
    9.686132230976436e-09,   7.523512489610425e-09,   2.458764231085178e-09,
    -2.4975545711439037e-09, -5.264320141962475e-09,  -4.873562379881752e-09,
    -1.5777503274808366e-09, 3.1616955050382067e-09,  6.9314186853024196e-09,
    7.031799319107472e-09};

/// T = Lambda (Lambda tau)^(-1/3) times the sum of c[k] (Lambda tau)^(-2k/3).
constexpr std::array<double, best_order + 1> temperature_terms{1.0,
                                                               -0.05305164769729845,
                                                               -0.0008636303019348582,
                                                               0.0003742578659262814,
                                                               9.775109984168481e-05,
                                                               1.4209546626162856e-05,
                                                               3.6378152524593953e-07,
                                                               -6.47163325514411e-07,
                                                               -3.01769767784488e-07,
                                                               -8.601535775087264e-08,
                                                               -9.314338606130067e-09,
                                                               9.063808700457245e-09,
                                                               8.773757066914023e-09,
                                                               4.5262719269570015e-09,
                                                               9.503124707014664e-10,
                                                               -9.687522717896518e-10,
                                                               -1.4519433983381612e-09};

template <std::size_t size>
double sum(const std::array<double, size>& terms, int order, double x) {
  double total = 0;
  for (int k = order; k >= 0; --k) total = total * x + terms.at(k);
  return total;
}

}  // namespace

std::span<const double> f_coefficients() { return f_terms; }
std::span<const double> temperature_coefficients() { return temperature_terms; }

void check_order(int order) {
  if (order < 0 || (order > highest_order && order != attractor_order)) {
    throw InputError(
        fmt::format("the order of hydrodynamics must be from 0 to {}, or attractor, not {}",
                    highest_order, order));
  }
}

double f_of_w(double w, int order) {
  check_order(order);
  if (order == attractor_order) return perfect_f + attractor(w).value / anisotropy_per_f;
  return sum(f_terms, order, 1 / w);
}

double lambda(double tau, double w) {
  constexpr double least_w_of_series = 0.6;  // below this, its last terms are no longer small
  if (!(tau > 0 && w > least_w_of_series)) return missing;
  // With y = (Lambda tau)^(2/3) the series reads w = y sum(1/y). Each round gains two digits.
  constexpr int rounds = 10;
  double y = w;
  for (int i = 0; i < rounds; ++i) y += w - y * sum(temperature_terms, best_order, 1 / y);
  return y * std::sqrt(y) / tau;
}

}  // namespace adsweep::hydro
