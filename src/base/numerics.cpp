#include "adsweep/base/numerics.hpp"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>

#include <algorithm>
#include <memory>
#include <mutex>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numbers.hpp"

namespace adsweep {

Stencil::Stencil(std::span<const double> x, double at, int points)
    : count_(std::min({points, most_points, static_cast<int>(x.size())})),
      first_(std::clamp(
          static_cast<int>(std::upper_bound(x.begin(), x.end(), at) - x.begin()) - count_ / 2, 0,
          static_cast<int>(x.size()) - count_)) {
  if (count_ < 1) throw InputError("interpolation needs at least one point");
  std::array<double, most_points> nodes{};
  std::copy_n(x.begin() + first_, count_, nodes.begin());
  // The weight of node i is the product over j != i of (at - x_j)/(x_i - x_j). With j outermost and
  // a fixed length, the products of all nodes grow side by side in registers.
  static constexpr auto identity = [] {
    std::array<std::array<double, most_points>, most_points> rows{};
    for (int i = 0; i < most_points; ++i) rows.at(i).at(i) = 1;
    return rows;
  }();
  std::array<double, most_points> denominators{};
  denominators.fill(1);
  double before = 1;
  for (int j = 0; j < count_; ++j) {
    for (int i = 0; i < most_points; ++i) denominators[i] *= nodes[i] - nodes[j] + identity[j][i];
    weights_[j] = before;
    before *= at - nodes[j];
  }
  double after = 1;
  for (int i = count_; i-- > 0;) {
    weights_[i] = at == nodes[i] ? 1 : weights_[i] * after / denominators[i];
    after *= at - nodes[i];
  }
}

double interpolate(std::span<const double> x, std::span<const double> y, double at, int points) {
  if (y.size() < x.size()) throw InputError("interpolation needs one value for each place");
  return x.empty() ? missing : Stencil(x, at, points).apply(y.data());
}

double find_root(const std::function<double(double)>& f, double low, double high) {
  constexpr int most_iterations = 100;
  constexpr double relative_width = 1e-14;
  if (!f) throw InputError("a search for a root needs a function");
  if (!std::isfinite(high - low)) return missing;
  keep_gsl_from_aborting();
  const std::unique_ptr<gsl_root_fsolver, decltype(&gsl_root_fsolver_free)> solver(
      gsl_root_fsolver_alloc(gsl_root_fsolver_brent), gsl_root_fsolver_free);
  const auto* target = &f;
  gsl_function function{
      [](double x, void* data) { return (**static_cast<decltype(target)*>(data))(x); }, &target};
  if (gsl_root_fsolver_set(solver.get(), &function, low, high) != GSL_SUCCESS) return missing;
  for (int i = 0; i < most_iterations; ++i) {
    if (gsl_root_fsolver_iterate(solver.get()) != GSL_SUCCESS) return missing;
    if (gsl_root_test_interval(gsl_root_fsolver_x_lower(solver.get()),
                               gsl_root_fsolver_x_upper(solver.get()), 0,
                               relative_width) == GSL_SUCCESS) {
      break;
    }
  }
  return gsl_root_fsolver_root(solver.get());
}

void keep_gsl_from_aborting() {
  static std::once_flag once;
  std::call_once(once, [] {
    if (auto* own = gsl_set_error_handler_off()) gsl_set_error_handler(own);
  });
}

}  // namespace adsweep
