#include "adsweep/tuning/slice.hpp"

#include <fmt/format.h>
#include <gsl/gsl_chebyshev.h>

#include <algorithm>
#include <memory>

#include "adsweep/characteristic/affine.hpp"
#include "adsweep/profile/chebyshev.hpp"
#include "tuning/task.hpp"

namespace adsweep::tuning {
namespace {

using characteristic::AffineView;
using characteristic::Evolution;
using profile::most_chebyshev_terms;

/// A slice ends at the edge of the runs, but at most this far past the horizon, as a share of its
/// z. Further in, z may soon be infinite.
constexpr double most_overshoot = 0.05;
/// The series drops its last terms while they add up to less than this share of the difference
/// between the runs. A state that is evolved again amplifies them, hence the small share.
constexpr double dropped_share = 1e-3;
/// It also drops those below this share of the largest b, which are rounding.
constexpr double rounding_share = 1e-14;

/// Throws InputError unless b and eps0 can hold the ray. The message names a time when they can.
void refuse_obstacle(const characteristic::RayData& data, double last_tau, const Poll& poll) {
  Evolution ray(data, {});
  const auto has_energy = [&] { return characteristic::boundary_sample(ray).eps > 0; };
  const auto has_slice = [&] {
    return has_energy() && !std::isinf(AffineView(ray).z(apparent_horizon(ray)));
  };
  if (has_slice()) return;
  const char* obstacle =
      has_energy()
          ? "on that ray r = 1/z reaches 0 before the horizon, so no function of z holds the state"
          : "eps is not positive there, as that of a state on a ray must be";
  for (; ray.time() < last_tau && !has_slice(); ray.step()) {
    if (poll) poll();
  }
  throw InputError(fmt::format("there is no slice at tau0 = {:g}: {}. Try a time after {:.3g}",
                               data.tau, obstacle, ray.time()));
}

/// The largest distance of a function from the ray's b on the slice, over the natural size of b.
/// The places lie between those from which the series is made.
double distance(const AffineView& ray, double end, double length, const auto& function) {
  double largest = 0;
  for (std::size_t j = 0; j <= most_chebyshev_terms; ++j) {
    const double z = end * square(std::sin(pi / 2 * static_cast<double>(j) / most_chebyshev_terms));
    const double difference = std::abs(ray.at(z).b - function(z)) / size_of_b(z, length);
    if (std::isnan(difference)) return infinity;
    largest = std::max(largest, difference);
  }
  return largest;
}

/// The Chebyshev series of b up to `end`, less last terms that add up to `negligible`.
std::vector<double> expand(const AffineView& view, double end, double negligible) {
  const std::unique_ptr<gsl_cheb_series, decltype(&gsl_cheb_free)> fit(
      gsl_cheb_alloc(most_chebyshev_terms - 1), gsl_cheb_free);
  const auto* own = &view;
  const gsl_function b{
      [](double z, void* data) { return (*static_cast<decltype(own)*>(data))->at(z).b; }, &own};
  gsl_cheb_init(fit.get(), &b, 0, end);
  std::vector<double> series(fit->c, fit->c + most_chebyshev_terms);
  series[0] /= 2;
  const auto [least, most] = std::ranges::minmax(std::span(fit->f, most_chebyshev_terms));
  const double largest = std::max(most, -least);
  for (double dropped = 0; series.size() > 1; series.pop_back()) {
    if (!(std::abs(series.back()) < rounding_share * largest)) dropped += std::abs(series.back());
    if (!(dropped <= negligible)) break;
  }
  return series;
}

Measured<Slice> compare_slices(const characteristic::RayData& fine_ray,
                               const characteristic::RayData& coarse_ray,
                               const Assessment& assessment, const Poll& poll) {
  refuse_obstacle(fine_ray, assessment.series.back().tau, poll);
  const Evolution fine(fine_ray, {});
  const Evolution coarse(coarse_ray, {});
  const AffineView own(fine);
  const AffineView other(coarse);
  Slice slice;
  slice.tau0 = fine.time();
  slice.eps0 = characteristic::boundary_sample(fine).eps;
  slice.horizon = own.z(apparent_horizon(fine));
  slice.end = std::min(
      {own.z(fine.depth()), other.z(coarse.depth()), (1 + most_overshoot) * slice.horizon});
  if (!(slice.end > slice.horizon)) return {};

  const double length = natural_length(fine);
  const double of_runs =
      std::max(distance(own, slice.end, length, [&](double z) { return other.at(z).b; }),
               std::abs(characteristic::boundary_sample(coarse).eps / slice.eps0 - 1));
  if (!std::isfinite(of_runs)) return {};
  slice.coefficients =
      expand(own, slice.end, dropped_share * of_runs * size_of_b(slice.end, length));
  const double of_series = distance(own, slice.end, length, [&](double z) { return slice.b(z); });
  return {slice, error_on_ray(assessment, slice.tau0, of_runs + of_series, size_of_stress(length))};
}

Slice slice_of(const AnyState& state, double tau0, const Options& options) {
  if (!(tau0 > 0 && std::isfinite(tau0))) {
    throw InputError(fmt::format("tau0 must be a positive number, but it is {:g}", tau0));
  }
  Task task(state, options, tau0);
  auto [slice, error] = task.refine(
      {.first_tau = tau0, .last_tau = tau0},
      [&](const characteristic::Bulk& bulk, const Solution&, const Resolution&) {
        return bulk.first_tau() <= tau0 ? std::optional(bulk.ray(tau0)) : std::nullopt;
      },
      [&](const auto& fine, const auto& coarse, const Assessment& assessment) {
        return compare_slices(fine, coarse, assessment, options.poll);
      });
  slice.accuracy =
      task.judge(error, fmt::format("no run gives the whole ray from tau = {:g}, down to "
                                    "the apparent horizon; try a later time",
                                    tau0));
  return slice;
}

}  // namespace

double Slice::b(double z) const {
  if (!(z >= 0 && z <= end) || coefficients.empty()) return missing;
  std::vector<double> doubled = coefficients;  // GSL halves the first
  doubled.front() *= 2;
  const gsl_cheb_series series{doubled.data(), doubled.size() - 1, 0, end, 0, nullptr};
  return gsl_cheb_eval(&series, z);
}

std::string Slice::formula() const { return profile::chebyshev_text(coefficients, end); }

std::vector<double> Slice::places(int points) const {
  if (points < 2) throw InputError("a table needs at least 2 points");
  return even_steps(0, end, points);
}

Slice slice(const profile::Profile& profile, double tau0, const Options& options) {
  return slice_of(&profile, tau0, options);
}

Slice slice(const profile::RayState& state, double tau0, const Options& options) {
  return slice_of(&state, tau0, options);
}

}  // namespace adsweep::tuning
