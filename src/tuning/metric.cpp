#include "adsweep/tuning/metric.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/characteristic/affine.hpp"
#include "adsweep/characteristic/hand_over.hpp"
#include "tuning/refine_bulk.hpp"

namespace adsweep::tuning {
namespace {

using characteristic::AffineView;
using characteristic::apparent_horizon;
using characteristic::Evolution;
using characteristic::RayData;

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

/// The rays of the grid. The first run says where the series ends, and so gives the default end.
std::vector<double> choose_times(const MetricGrid& grid, const Solution& solution) {
  const double last = std::isnan(grid.tau_max)
                          ? round_up(std::max(solution.series_end, 2 * grid.tau_min))
                          : grid.tau_max;
  return even_steps(grid.tau_min, last, grid.tau_points);
}

/// One run on the rays of the grid.
class Rays {
 public:
  /// There are none unless the run has both horizons on each.
  static std::optional<Rays> of(const BulkRun& run, const std::vector<double>& times) {
    Rays rays;
    for (const double tau : times) {
      const double s_eh = run.solution.horizons.s_eh.at(tau);
      if (std::isnan(s_eh + run.solution.horizons.s.at(tau) + run.bulk.depth(tau)))
        return std::nullopt;
      rays.data_.push_back(run.bulk.ray(tau));
      rays.event_horizon_.push_back(
          characteristic::radius_of_area(tau, characteristic::cube(pi) * s_eh));
    }
    return rays;
  }

  /// The default end of the range of z, just past the deepest apparent horizon or the depth behind
  /// it.
  [[nodiscard]] double deepest_z(double behind) const {
    double deepest = 0;
    for (const RayData& data : data_) {
      const Evolution ray(data, {});
      const double rho = apparent_horizon(ray);
      deepest = std::max(deepest, std::min(AffineView(ray).z(rho), deepest_z_per_rho * rho));
    }
    return round_up((1 + behind + 2 * characteristic::RayLayout{}.overshoot) * deepest);
  }

  /// The fields on one ray. In place of each error stands the natural size of the value, of which
  /// the error will be a share. Near the boundary that is the size of what empty AdS lacks.
  [[nodiscard]] Metric read(std::size_t index, const std::vector<double>& places) const {
    const Evolution ray(data_[index], {});
    const AffineView view(ray);
    const double length = natural_length(ray);
    Metric metric;
    const auto add = [](Metric::Field& field, double value, double size) {
      field.values.push_back(value);
      field.errors.push_back(size);
    };
    for (const double z : places) {
      const AffineView::Functions f = view.at(z);
      const double share = square(std::min(1.0, z / length));
      add(metric.A, f.a, share / square(length));
      add(metric.Sigma, f.sigma, z == 0 ? 0 : square(share) * f.sigma);
      add(metric.B, f.anisotropy, square(share));
      add(metric.b, f.b, size_of_b(z, length));
    }
    const hydro::Sample boundary = characteristic::boundary_sample(ray);
    add(metric.eps, boundary.eps, size_of_stress(length));
    add(metric.p_l, boundary.p_l, size_of_stress(length));
    const auto add_horizon = [&](Metric::Field& place, Metric::Field& entropy, double rho) {
      const double area = characteristic::entropy_at(ray.time(), rho);
      add(place, view.z(rho), square(view.z(rho)) / rho);
      add(entropy, area, area);
    };
    add_horizon(metric.apparent_horizon, metric.s, apparent_horizon(ray));
    add_horizon(metric.event_horizon, metric.s_eh, event_horizon_[index]);
    return metric;
  }

 private:
  std::vector<RayData> data_;
  std::vector<double> event_horizon_;  ///< its rho
};

double rounding_of(const MetricFieldInfo& info, double value) {
  const bool is_logarithm = info.member == &Metric::B;
  return reading_error * (std::abs(value) + (is_logarithm ? 1 : 0));
}

/// Appends one ray, from what its two runs read, and returns its relative error.
double append_ray(Metric& metric, double tau, const Metric& fine, const Metric& coarse,
                  const Assessment& assessment) {
  double difference = 0;
  for (const MetricFieldInfo& info : metric_fields) {
    const auto& [values, sizes] = fine.*info.member;
    for (std::size_t j = 0; j < values.size(); ++j) {
      // Near the boundary, rounding would pass for a large share of the natural size.
      const double distance = std::abs(values[j] - (coarse.*info.member).values[j]);
      difference = std::fmax(difference, (distance - rounding_of(info, values[j])) / sizes[j]);
    }
  }
  const double error = error_on_ray(assessment, tau, difference, fine.eps.errors[0]);
  for (const MetricFieldInfo& info : metric_fields) {
    const auto& [values, sizes] = fine.*info.member;
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double value = std::isnan((coarse.*info.member).values[j]) ? missing : values[j];
      (metric.*info.member).values.push_back(value);
      (metric.*info.member).errors.push_back(error * sizes[j] + rounding_of(info, value));
    }
  }
  return error;
}

Measured<Metric> compare_metrics(const Rays& fine, const Rays& coarse, const Assessment& assessment,
                                 const std::vector<double>& times, const MetricGrid& grid,
                                 const Poll& poll) {
  Metric metric;
  metric.tau = times;
  const double z_max = std::isnan(grid.z_max) ? fine.deepest_z(grid.depth) : grid.z_max;
  if (grid.z_min >= z_max) {
    throw InputError(
        fmt::format("z_min lies behind the horizon, which stays below z = {:g}", z_max));
  }
  metric.z =
      even_steps(std::isnan(grid.z_min) ? z_max / grid.z_points : grid.z_min, z_max, grid.z_points);
  for (const MetricFieldInfo& info : metric_fields) {
    const std::size_t count = metric.tau.size() * (info.depends_on_z ? metric.z.size() : 1);
    (metric.*info.member).values.reserve(count);
    (metric.*info.member).errors.reserve(count);
  }
  double error = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (poll) poll();
    error = std::max(error, append_ray(metric, times[i], fine.read(i, metric.z),
                                       coarse.read(i, metric.z), assessment));
  }
  return {std::move(metric), error};
}

/// The grid must have its tau_min.
Metric metric_of(const AnyState& state, const MetricGrid& grid, const Options& options) {
  BulkTask task(state, options);
  Request request{.first_tau = grid.tau_min,
                  .last_tau = std::isnan(grid.tau_max) ? 0 : grid.tau_max,
                  .behind = grid.depth,
                  .first_behind = grid.depth};
  std::vector<double> times;
  auto [metric, error] = task.refine(
      request,
      [&](const BulkRun& run, const Resolution& /*resolution*/) {
        if (times.empty()) times = choose_times(grid, run.solution);
        request.last_tau = times.back();
        return Rays::of(run, times);
      },
      [&](const Rays& fine, const Rays& coarse, const Assessment& assessment) {
        return compare_metrics(fine, coarse, assessment, times, grid, options.poll);
      });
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
  refuse_earlier_ray(state, grid.tau_min);
  MetricGrid from_start = grid;
  if (std::isnan(grid.tau_min)) from_start.tau_min = state.tau0();
  if (std::isnan(grid.tau_min) && grid.tau_max <= state.tau0()) {
    throw InputError(fmt::format(
        "tau_max must be later than the state's own ray, which has tau0 = {}", state.tau0()));
  }
  return metric_of(&state, from_start, options);
}

}  // namespace adsweep::tuning
