#include "adsweep/tuning/metric.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/characteristic/affine.hpp"
#include "adsweep/characteristic/event_horizon.hpp"
#include "tuning/errors/bulk.hpp"
#include "tuning/refine_bulk.hpp"

namespace adsweep::tuning {
namespace {

using characteristic::AffineView;
using characteristic::apparent_horizon;
using characteristic::Evolution;
using characteristic::RayData;

/// The values and errors of so many points take 256 MB.
constexpr double most_metric_points = 4e6;
/// Light that is followed back closes in on the event horizon at the rate 2 pi T, which is about
/// 2/rho. A run goes on past the last ray until that has gained this many factors of e.
constexpr double run_on_exponent = 26;
/// By default z goes this share past the deepest apparent horizon, as the runs do.
constexpr double z_overshoot = 0.02;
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
  if (grid.tau_min >= grid.tau_max) throw InputError("tau_min must be below tau_max");
  if (grid.z_min >= grid.z_max) throw InputError("z_min must be below z_max");
  if (grid.tau_points < 2 || grid.z_points < 2 ||
      1.0 * grid.tau_points * grid.z_points > most_metric_points) {
    throw InputError(fmt::format(
        "the grid has {} by {} points; it needs at least 2 by 2, and at most {:.0f} in all",
        grid.tau_points, grid.z_points, most_metric_points));
  }
}

/// The first time from which the run shows the apparent horizon; infinite if not by `last_tau`.
double first_with_horizon(const Start& start, double last_tau, const Poll& poll) {
  for (Evolution run(start.data, start.resolution); run.time() <= last_tau; step(run, poll)) {
    if (!std::isnan(apparent_horizon(run))) return run.time();
  }
  return infinity;
}

/// The rays of the grid, or none if the pair covers no part of its range.
std::vector<double> choose_times(const MetricGrid& grid, const Pair& pair,
                                 const hydro::TimeSeries& series, const Poll& poll) {
  double first = grid.tau_min;
  if (std::isnan(first)) {
    for (const Start& start : pair) {
      first = std::max(std::fmax(first, ringing_factor * start.data.tau),
                       first_with_horizon(start, series.back().tau, poll));
    }
    if (std::isinf(first)) return {};
    first = round_up(first);
  }
  const double last =
      std::isnan(grid.tau_max) ? round_up(std::max(series.back().tau, 2 * first)) : grid.tau_max;
  return first < last ? even_steps(first, last, grid.tau_points) : std::vector<double>();
}

/// One run on the rays of the grid.
class Rays {
 public:
  Rays(const Start& start, const std::vector<double>& times, const Poll& poll) {
    Evolution run(start.data, start.resolution);
    characteristic::History history;
    std::vector<double> steps;
    for (double exponent = 0; exponent < run_on_exponent;) {
      const RayData before = run.data();
      history.record(run);
      steps.push_back(before.tau);
      step(run, poll);
      // The run keeps its own steps, on which the event horizon is traced. Branches reach the rays.
      while (data_.size() < times.size() && times[data_.size()] < run.time()) {
        const double tau = times[data_.size()];
        Evolution branch(before, start.resolution);
        while (branch.time() < tau) step(branch, poll, tau);
        if (std::isnan(apparent_horizon(branch))) return;
        data_.push_back(branch.data());
      }
      if (!std::isfinite(run.time() + run.depth())) return;
      if (data_.size() == times.size()) exponent += 2 * (run.time() - before.tau) / run.depth();
    }
    history.record(run);
    steps.push_back(run.time());
    const std::vector<double> rho = history.trace_back(apparent_horizon(run));
    if (std::isnan(rho.front())) return;
    for (const double tau : times) {
      event_horizon_.push_back(interpolate(steps, rho, tau, Stencil::most_points));
    }
  }

  /// Whether each ray has both horizons.
  [[nodiscard]] bool is_whole() const { return !event_horizon_.empty(); }

  /// The default end of the range of z.
  [[nodiscard]] double deepest_z() const {
    double deepest = 0;
    for (const RayData& data : data_) {
      const Evolution ray(data, {});
      const double rho = apparent_horizon(ray);
      deepest = std::max(deepest, std::min(AffineView(ray).z(rho), deepest_z_per_rho * rho));
    }
    return round_up((1 + z_overshoot) * deepest);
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
                  const BulkErrors& errors) {
  double difference = 0;
  for (const MetricFieldInfo& info : metric_fields) {
    const auto& [values, sizes] = fine.*info.member;
    for (std::size_t j = 0; j < values.size(); ++j) {
      // Near the boundary, rounding would pass for a large share of the natural size.
      const double distance = std::abs(values[j] - (coarse.*info.member).values[j]);
      difference = std::fmax(difference, (distance - rounding_of(info, values[j])) / sizes[j]);
    }
  }
  const double error = errors.on_ray(tau, difference);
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

/// Its error is missing unless both runs have both horizons on every ray.
Metric read_metric(const Pair& pair, const Assessment& assessment, const MetricGrid& grid,
                   const Poll& poll) {
  Metric metric;
  metric.tau = choose_times(grid, pair, assessment.series, poll);
  if (metric.tau.empty()) return {};
  const Rays fine(pair[0], metric.tau, poll);
  const Rays coarse(pair[1], metric.tau, poll);
  if (!fine.is_whole() || !coarse.is_whole()) return {};

  const double z_max = std::isnan(grid.z_max) ? fine.deepest_z() : grid.z_max;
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
  const BulkErrors errors = compare_boundaries(pair, assessment, metric.tau.back(), poll);
  for (std::size_t i = 0; i < metric.tau.size(); ++i) {
    if (poll) poll();
    const double error =
        append_ray(metric, metric.tau[i], fine.read(i, metric.z), coarse.read(i, metric.z), errors);
    metric.accuracy.error = std::fmax(metric.accuracy.error, error);
  }
  return metric;
}

Metric metric_of(const AnyState& state, const MetricGrid& grid, const Options& options) {
  check_grid(grid);
  Metric best;
  best.accuracy = refine_bulk(state, grid.tau_min, grid.tau_max, options,
                              [&](const Pair& pair, const Assessment& assessment) {
                                Metric metric = read_metric(pair, assessment, grid, options.poll);
                                const double error = metric.accuracy.error;
                                if (!std::isfinite(error)) return missing;
                                if (!(best.accuracy.error <= error)) best = std::move(metric);
                                return error;
                              });
  return best;
}

}  // namespace

Metric metric(const profile::Profile& profile, const MetricGrid& grid, const Options& options) {
  return metric_of(&profile, grid, options);
}

Metric metric(const profile::RayState& state, const MetricGrid& grid, const Options& options) {
  MetricGrid from_start = grid;
  if (std::isnan(grid.tau_min)) from_start.tau_min = state.tau0();
  if (std::isnan(grid.tau_min) && grid.tau_max <= state.tau0()) {
    throw InputError(fmt::format(
        "tau_max must be later than the state's own ray, which has tau0 = {}", state.tau0()));
  }
  return metric_of(&state, from_start, options);
}

}  // namespace adsweep::tuning
