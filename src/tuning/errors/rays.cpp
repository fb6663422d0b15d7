#include "tuning/errors/rays.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"

namespace adsweep::tuning {
namespace {

/// Values are interpolated through this many rays, and two fewer show the error of that.
constexpr int interpolation_rays = 8;

double time_of_ray(const TimeGrid& grid, std::size_t k) {
  return grid.at(ray_spacing * static_cast<int>(k));
}

/// Calls set(sample, value) for the samples that each unbroken stretch of rays spans.
void spread(const RayTable& rays, Estimate RayValues::*member, const TimeGrid& grid,
            hydro::TimeSeries& series, const auto& set) {
  for (std::size_t k = 0; k < rays.size(); ++k) {
    std::vector<double> tau, value, error;
    for (; k < rays.size() && (rays[k].*member).established(); ++k) {
      tau.push_back(time_of_ray(grid, k));
      value.push_back((rays[k].*member).value);
      error.push_back((rays[k].*member).error);
    }
    if (tau.size() < interpolation_rays) continue;
    for (hydro::Sample& sample : series) {
      if (sample.tau < tau.front() || sample.tau > tau.back()) continue;
      Estimate found{interpolate(tau, value, sample.tau, interpolation_rays),
                     interpolate(tau, error, sample.tau, 2)};
      found.error +=
          std::abs(found.value - interpolate(tau, value, sample.tau, interpolation_rays - 2));
      set(sample, found);
    }
  }
}

}  // namespace

Crossings trace_rays(const horizon::Spacetime& spacetime, const TimeGrid& grid, double until) {
  Crossings rays;
  for (double tau = 0; tau < spacetime.proper_times().back();
       tau = time_of_ray(grid, rays.size())) {
    rays.push_back(horizon::cross_horizon(spacetime, tau).value_or(horizon::Crossing{}));
    if (tau > until && rays.size() >= interpolation_rays) break;
  }
  return rays;
}

RayTable compare(const Crossings& fine, const Crossings& coarse, const TimeGrid& grid,
                 double cutoff) {
  RayTable table(std::min(fine.size(), coarse.size()),
                 {.entropy = {}, .curvature = {}, .cutoff = cutoff});
  const auto fill = [&](Estimate RayValues::*member, double least_size, const auto& read) {
    const auto size = [&](std::size_t k) {
      return std::max(std::abs(read(fine[k]).value), least_size);
    };
    std::vector<double> differences;
    for (std::size_t k = 0; k < table.size(); ++k) {
      differences.push_back(std::abs(read(coarse[k]).value - read(fine[k]).value) / size(k));
    }
    const std::vector<double> errors =
        errors_from(differences, grid.density / ray_spacing, model::rays);
    for (std::size_t k = 0; k < table.size(); ++k) {
      Estimate ray = read(fine[k]);
      ray.error += errors[k] * size(k);
      if (ray.error < model::loosest_ray * size(k)) table[k].*member = ray;
    }
  };
  fill(&RayValues::entropy, 0, [](const horizon::Crossing& ray) { return ray.entropy; });
  fill(&RayValues::curvature, model::curvature_scale, [](const horizon::Crossing& ray) {
    return Estimate{ray.curvature, 0};
  });
  return table;
}

RayTable merge(RayTable a, const RayTable& b) {
  a.resize(std::max(a.size(), b.size()));
  for (std::size_t k = 0; k < b.size(); ++k) {
    if (b[k].entropy.relative_error() < a[k].entropy.relative_error()) {
      a[k].entropy = b[k].entropy;
      a[k].cutoff = b[k].cutoff;
    }
    if (b[k].curvature.established() && !(a[k].curvature.error <= b[k].curvature.error))
      a[k].curvature = b[k].curvature;
  }
  return a;
}

Estimate initial_entropy(const horizon::Crossing& fine, const horizon::Crossing& coarse,
                         double constraint) {
  // Two runs may agree in the entropy by chance, so they must in the time of the crossing too.
  const double difference = std::max(std::abs(coarse.entropy.value / fine.entropy.value - 1),
                                     std::abs(coarse.t / fine.t - 1));
  const double share =
      std::max(model::rays.factor * difference, model::error_per_constraint * constraint) +
      model::rays.floor;
  return {fine.entropy.value, share * fine.entropy.value + fine.entropy.error};
}

hydro::TimeSeries with_rays(hydro::TimeSeries series, const RayTable& rays, const TimeGrid& grid) {
  spread(rays, &RayValues::entropy, grid, series, [](hydro::Sample& sample, Estimate s) {
    if (sample.s_err <= s.error || !(s.relative_error() < model::loosest_ray)) return;
    sample.s = s.value;
    sample.s_err = s.error;
  });
  spread(rays, &RayValues::curvature, grid, series, [](hydro::Sample& sample, Estimate curvature) {
    if (std::isnan(sample.curvature) && is_usable_curvature(curvature))
      sample.curvature = curvature.value;
  });
  return series;
}

hydro::TimeSeries begin_event_horizon_late(hydro::TimeSeries series) {
  auto sample = std::find_if(series.rbegin(), series.rend(), [](const hydro::Sample& some) {
    return std::isnan(some.s + some.curvature + some.s_eh);
  });
  for (; sample != series.rend(); ++sample) sample->s_eh = sample->s_eh_err = missing;
  return series;
}

}  // namespace adsweep::tuning
