#include "tuning/search/readings.hpp"

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/rays.hpp"

namespace adsweep::tuning {

Bracket bracket_horizon(const Run& run) {
  const horizon::Spacetime& spacetime = run.spacetime;
  const double t = spacetime.times().back();
  const double outside = origin_of_outgoing_ray(spacetime, t, 0);
  const double r = apparent_horizon(spacetime, spacetime.slices() - 1).outer;
  const double inside = std::isnan(r) ? missing : origin_of_outgoing_ray(spacetime, t, r);
  return {outside, inside > outside ? inside : missing};
}

FirstCrossing first_crossing(const Run& run) {
  const horizon::Spacetime& spacetime = run.spacetime;
  const auto crossing = horizon::cross_horizon(spacetime, 0);
  if (!crossing) return {};
  const double tau = interpolate(spacetime.times(), spacetime.proper_times(), crossing->t);
  return {crossing->entropy, horizon::origin_of_outgoing_ray(spacetime, crossing->t, crossing->r),
          typical_constraint(run.samples, tau)};
}

hydro::TimeSeries trace_apparent_horizon(const Run& run, const std::vector<double>& times) {
  hydro::TimeSeries samples;
  for (const double tau : times) {
    const auto crossing = horizon::cross_horizon(run.spacetime, tau).value_or(horizon::Crossing{});
    samples.push_back({.tau = tau, .s = crossing.entropy.value, .curvature = crossing.curvature});
  }
  return samples;
}

std::vector<HorizonPoint> sketch_horizon(const Run& run, int trial) {
  const horizon::Spacetime& spacetime = run.spacetime;
  std::vector<HorizonPoint> points;
  const int stride = 1 + spacetime.slices() * 2 / drawn_points;
  for (int slice = spacetime.slices() - 1; slice >= 0; slice -= stride) {
    const auto [outer, inner] = horizon::apparent_horizon(spacetime, slice);
    if (std::isnan(outer)) break;
    points.push_back({trial, spacetime.times()[slice], spacetime.depth(outer),
                      std::isnan(inner) ? missing : spacetime.depth(inner)});
  }
  return {points.rbegin(), points.rend()};
}

}  // namespace adsweep::tuning
