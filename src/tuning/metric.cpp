#include "adsweep/tuning/metric.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/characteristic/affine.hpp"
#include "adsweep/characteristic/hand_over.hpp"
#include "tuning/task.hpp"

namespace adsweep::tuning {
namespace {

using characteristic::AffineView;
using characteristic::Evolution;

/// The values and errors of so many points take 256 MB.
constexpr double most_metric_points = 4e6;
/// By default a profile's grid begins at this share of sqrt(u0_fg), long before its plasma changes.
/// The earlier the first ray is, the more its boundary rings.
constexpr double first_tau_share = 0.1;
/// A horizon can lie at any large z, since r may pass through 0. The default range counts it as no
/// deeper than this multiple of its rho.
constexpr double deepest_z_per_rho = 3;
/// The relative accuracy to which a value is read off a run.
constexpr double reading_error = 3e-14;

/// The least number of two significant digits that is not below x > 0.
double round_up(double x) {
  const int power = 1 - static_cast<int>(std::floor(std::log10(x)));
  const double factor = std::pow(10, std::abs(power));
  return std::max(x, power > 0 ? std::ceil(x * factor) / factor : std::ceil(x / factor) * factor);
}

void check_grid(const MetricGrid& grid) {
  for (const auto& [name, value] : {std::pair{"tau_min", grid.tau_min},
                                    {"tau_max", grid.tau_max},
                                    {"z_min", grid.z_min == 0 ? missing : grid.z_min},
                                    {"z_max", grid.z_max}}) {
    if (value < 1e-12 || value > 1e12) {
      throw InputError(fmt::format(
          "{} must be from 1e-12 to 1e12, not {:g}; without it, adsweep chooses", name, value));
    }
  }
  if (!(grid.depth >= 0 && grid.depth <= 1)) {
    throw InputError(fmt::format("depth must be from 0 to 1, not {:g}", grid.depth));
  }
  if (grid.tau_min >= grid.tau_max) throw InputError("tau_min must be below tau_max");
  if (grid.z_min >= grid.z_max) throw InputError("z_min must be below z_max");
  if (grid.tau_points < 2 || grid.z_points < 2 ||
      1.0 * grid.tau_points * grid.z_points > most_metric_points) {
    throw InputError(fmt::format(
        "the grid has {} by {} points; it needs at least 2 by 2, and at most {:.0f} in all",
        grid.tau_points, grid.z_points, most_metric_points));
  }
}

/// One run on one ray of the grid.
struct Ray {
  characteristic::RayData data;
  double s_eh;
};

/// There are none unless the run has both horizons on each.
std::optional<std::vector<Ray>> read_rays(const characteristic::Bulk& bulk,
                                          const Horizons& horizons,
                                          const std::vector<double>& times) {
  const std::vector<double> s = read_horizon(horizons, &hydro::Sample::s, times);
  const std::vector<double> s_eh = read_horizon(horizons, &hydro::Sample::s_eh, times);
  std::vector<Ray> rays;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (std::isnan(s[i] + s_eh[i] + bulk.depth(times[i]))) return std::nullopt;
    rays.push_back({bulk.ray(times[i]), s_eh[i]});
  }
  return rays;
}

/// The default end of the range of z, just past the deepest apparent horizon or the depth behind
/// it.
double deepest_z(const std::vector<Ray>& rays, double behind) {
  double deepest = 0;
  for (const Ray& stored : rays) {
    const Evolution ray(stored.data, {});
    const double rho = apparent_horizon(ray);
    deepest = std::max(deepest, std::min(AffineView(ray).z(rho), deepest_z_per_rho * rho));
  }
  return round_up((1 + behind + 2 * characteristic::RayLayout{}.overshoot) * deepest);
}

/// One value of a field. Its error will be a share of its natural size, plus rounding.
struct Reading {
  Metric::Field Metric::*field;
  double value, size;

  [[nodiscard]] double rounding() const {
    return reading_error * (std::abs(value) + (field == &Metric::B ? 1 : 0));  // B is a logarithm
  }
};

/// All fields on one ray, with eps first. Near the boundary, a size is that of what empty AdS
/// lacks.
std::vector<Reading> read_fields(const Ray& stored, const std::vector<double>& places) {
  const Evolution ray(stored.data, {});
  const AffineView view(ray);
  const double length = natural_length(ray);
  const hydro::Sample boundary = characteristic::boundary_sample(ray);
  const double apparent = apparent_horizon(ray);
  const double s = characteristic::entropy_at(ray.time(), apparent);
  const double event = characteristic::radius_of_area(ray.time(), pi * pi * pi * stored.s_eh);
  std::vector<Reading> readings{
      {&Metric::eps, boundary.eps, size_of_stress(length)},
      {&Metric::p_l, boundary.p_l, size_of_stress(length)},
      {&Metric::apparent_horizon, view.z(apparent), square(view.z(apparent)) / apparent},
      {&Metric::event_horizon, view.z(event), square(view.z(event)) / event},
      {&Metric::s, s, s},
      {&Metric::s_eh, stored.s_eh, stored.s_eh}};
  for (const double z : places) {
    const AffineView::Functions f = view.at(z);
    const double share = square(std::min(1.0, z / length));
    readings.push_back({&Metric::A, f.a, share / square(length)});
    readings.push_back({&Metric::Sigma, f.sigma, z == 0 ? 0 : square(share) * f.sigma});
    readings.push_back({&Metric::B, f.anisotropy, square(share)});
    readings.push_back({&Metric::b, f.b, size_of_b(z, length)});
  }
  return readings;
}

/// Appends one ray, from its two runs, and returns its relative error.
double append_ray(Metric& metric, const Ray& fine, const Ray& coarse, const Assessment& found) {
  const std::vector<Reading> own = read_fields(fine, metric.z);
  const std::vector<Reading> other = read_fields(coarse, metric.z);
  double difference = 0;
  for (std::size_t j = 0; j < own.size(); ++j) {
    // Near the boundary, rounding would pass for a large share of the natural size.
    const double distance = std::abs(own[j].value - other[j].value) - own[j].rounding();
    difference = std::fmax(difference, distance / own[j].size);
  }
  const double error = error_on_ray(found, fine.data.tau, difference, own.front().size);
  metric.tau.push_back(fine.data.tau);
  for (std::size_t j = 0; j < own.size(); ++j) {
    const bool in_both = !std::isnan(other[j].value);
    auto& [values, errors] = metric.*own[j].field;
    values.push_back(in_both ? own[j].value : missing);
    errors.push_back(in_both ? error * own[j].size + own[j].rounding() : missing);
  }
  return error;
}

Measured<Metric> compare_metrics(const std::vector<Ray>& fine, const std::vector<Ray>& coarse,
                                 const Assessment& found, const MetricGrid& grid,
                                 const Poll& poll) {
  const double z_max = std::isnan(grid.z_max) ? deepest_z(fine, grid.depth) : grid.z_max;
  if (grid.z_min >= z_max) {
    throw InputError(
        fmt::format("z_min lies behind the horizon, which stays below z = {:g}", z_max));
  }
  Metric metric;
  metric.z =
      even_steps(std::isnan(grid.z_min) ? z_max / grid.z_points : grid.z_min, z_max, grid.z_points);
  double error = 0;
  for (std::size_t i = 0; i < fine.size(); ++i) {
    if (poll) poll();
    error = std::max(error, append_ray(metric, fine[i], coarse[i], found));
  }
  return {std::move(metric), error};
}

/// The grid must have its tau_min.
Metric metric_of(const AnyState& state, const MetricGrid& grid, const Options& options) {
  Task task(state, options, grid.tau_min);
  Request request{.first_tau = grid.tau_min,
                  .last_tau = std::fmax(grid.tau_max, 0.0),
                  .behind = grid.depth,
                  .first_behind = grid.depth};
  const auto read = [&](const characteristic::Bulk& bulk, const Solution& run, const Resolution&) {
    // The first run says where the series ends, and so gives the default end.
    double& last = request.last_tau;
    if (last == 0) last = round_up(std::max(run.series_end, 2 * grid.tau_min));
    return read_rays(bulk, run.horizons, even_steps(grid.tau_min, last, grid.tau_points));
  };
  const auto compare = [&](const auto& fine, const auto& coarse, const Assessment& found) {
    return compare_metrics(fine, coarse, found, grid, options.poll);
  };
  auto [metric, error] = task.refine(request, read, compare);
  metric.accuracy =
      task.judge(error, fmt::format("no run gives the whole ray from tau = {:g}, down to the "
                                    "apparent horizon; try a later tau_min",
                                    grid.tau_min));
  return std::move(metric);
}

}  // namespace

Metric metric(const profile::Profile& profile, const MetricGrid& grid, const Options& options) {
  MetricGrid from_start = grid;
  if (std::isnan(grid.tau_min)) {
    const double scale = std::sqrt(std::fmin(profile.u0_fg(), profile.reach()));
    from_start.tau_min = std::fmin(round_up(first_tau_share * scale), grid.tau_max / 2);
  }
  check_grid(grid);
  return metric_of(&profile, from_start, options);
}

Metric metric(const profile::RayState& state, const MetricGrid& grid, const Options& options) {
  check_grid(grid);
  MetricGrid from_start = grid;
  if (std::isnan(grid.tau_min)) from_start.tau_min = state.tau0();
  if (std::isnan(grid.tau_min) && grid.tau_max <= state.tau0()) {
    throw InputError(fmt::format(
        "tau_max must be later than the state's own ray, which has tau0 = {}", state.tau0()));
  }
  return metric_of(&state, from_start, options);
}

}  // namespace adsweep::tuning
