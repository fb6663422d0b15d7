#include "adsweep/hydro/second_order.hpp"

#include <fmt/format.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <algorithm>
#include <memory>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numerics.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::hydro {
namespace {

constexpr double c_eta = 1 / (4 * pi);
constexpr double c_tau = (2 - std::numbers::ln2) / (2 * pi);
constexpr double c_lambda_of_brsss = 1 / (2 * pi);
/// The anisotropy at which f, and so dw/dtau, is zero.
constexpr double stalling_anisotropy = -12;
/// The error of a step, absolute and relative. It lies well below that of any evolution.
constexpr double step_error = 1e-13;
/// Relaxation keeps a step below about 1 in w, so this many reach beyond w = 100,000.
constexpr unsigned long most_model_steps = 1'000'000;

/// dA/dw. On a failure, GSL tries a shorter step.
int model_slope(double w, const double* anisotropy, double* slope, void* c_lambda) {
  const double a = *anisotropy;
  if (!(a > stalling_anisotropy)) return GSL_EDOM;
  const double quadratic = c_tau / (3 * w) + *static_cast<double*>(c_lambda) / (8 * c_eta);
  *slope = (12 * c_eta / w - 1.5 * a - quadratic * a * a) / (c_tau * (1 - a / stalling_anisotropy));
  return GSL_SUCCESS;
}

}  // namespace

Model parse_model(std::string_view name) {
  const std::string plain = lowercase(name);
  if (plain == "brsss") return Model::brsss;
  if (plain == "mis") return Model::mis;
  throw InputError(fmt::format("the model is brsss or mis, not '{}'", printable(name)));
}

std::vector<double> second_order(Model model, double from_w, double anisotropy,
                                 std::span<const double> w) {
  if (!(from_w > 0 && from_w < infinity)) {
    throw InputError(fmt::format("a model must start at a positive w, not at {}", from_w));
  }
  std::vector<double> values(w.size(), missing);
  if (!std::isfinite(anisotropy)) return values;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < w.size(); ++i) {
    if (w[i] >= from_w && w[i] < infinity) places.push_back(i);
  }
  std::ranges::sort(places, {}, [&](std::size_t i) { return w[i]; });

  keep_gsl_from_aborting();
  double c_lambda = model == Model::brsss ? c_lambda_of_brsss : 0;
  const gsl_odeiv2_system system{model_slope, nullptr, 1, &c_lambda};
  const std::unique_ptr<gsl_odeiv2_driver, decltype(&gsl_odeiv2_driver_free)> driver(
      gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3 * from_w, step_error,
                                    step_error),
      gsl_odeiv2_driver_free);
  gsl_odeiv2_driver_set_nmax(driver.get(), most_model_steps);
  for (const std::size_t i : places) {
    if (gsl_odeiv2_driver_apply(driver.get(), &from_w, w[i], &anisotropy) != GSL_SUCCESS) break;
    values[i] = anisotropy;
  }
  return values;
}

}  // namespace adsweep::hydro
