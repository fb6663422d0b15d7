#include "adsweep/hydro/attractor.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {
namespace {

/// From this w on, the gradient series at its highest order is the attractor, to rounding.
constexpr double most_tabulated_w = 2;

/// The sum of 240 orders, as a Chebyshev series in ln w from least_attractor_w to most_tabulated_w.
/// tools/derive_attractor.py derives it.
constexpr std::array<double, 32> attractor_terms{
    0.9665521566598011,      -0.6642750450063317,     -0.0675505711561917,
    0.12941182998643608,     -0.052739750676126504,   0.010370684085040716,
    0.0004073041487208079,   -0.0009896070588189532,  0.00031964411401500805,
    -3.794535704386704e-05,  -7.528130709238967e-06,  3.6515687868304836e-06,
    -3.8689005242009686e-07, -2.7354494788744964e-08, -4.7823899507193346e-08,
    4.496071878135055e-08,   -1.726223636810964e-08,  4.118087607030141e-09,
    -9.516181967428317e-10,  3.948353158311768e-10,   -1.8471099927364064e-10,
    6.277129094289791e-11,   -1.4196278874667456e-11, 2.0456844551652865e-12,
    -2.6343510706183793e-13, 1.0258460747536446e-13,  -4.120315200140112e-14,
    6.70019595361282e-15,    9.617306950815418e-16,   -5.676015213396113e-16,
    -5.30825383648903e-16,   7.674416657721394e-16};

/// A Pade approximant holds up to some distance along the contour, and what lies beyond counts as
/// exp(-distance w). These two numbers bound how far the sums of 160 and 200 orders are from the
/// table, which the derivation prints.
constexpr double trusted_distance = 65, error_at_least_w = 5e-4;
/// The error of the table's last terms, of the series above it, and of rounding.
constexpr double least_attractor_error = 2e-14;

}  // namespace

Estimate attractor(double w) {
  if (!(w >= least_attractor_w)) return {};
  const double error = least_attractor_error +
                       error_at_least_w * std::exp(-trusted_distance * (w - least_attractor_w));
  if (w >= most_tabulated_w) {
    double sum = 0;
    for (int k = highest_order; k > 0; --k) sum = (sum + f_coefficients()[k]) / w;
    return {anisotropy_per_f * sum, error};
  }
  const double y =
      2 * std::log(w / least_attractor_w) / std::log(most_tabulated_w / least_attractor_w) - 1;
  double next = 0, after_next = 0;  // Clenshaw's recurrence
  for (std::size_t k = attractor_terms.size() - 1; k > 0; --k) {
    after_next = std::exchange(next, attractor_terms[k] - after_next + 2 * y * next);
  }
  return {attractor_terms[0] - after_next + y * next, error};
}

int parse_order(std::string_view text) {
  if (lowercase(trim(text)) == "attractor") return attractor_order;
  const double order = parse_number(text).value_or(missing);
  if (!(order >= 0 && order <= highest_order && order == std::floor(order))) {
    throw InputError(
        fmt::format("the order of hydrodynamics must be a whole number from 0 to {}, or attractor, "
                    "not '{}'",
                    highest_order, printable(text)));
  }
  return static_cast<int>(order);
}

}  // namespace adsweep::hydro
