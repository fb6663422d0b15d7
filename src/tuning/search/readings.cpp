#include "tuning/search/readings.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/rays.hpp"

namespace adsweep::tuning {
namespace {

/// Take the ingoing ray from the boundary at w, the outgoing ray through its apparent horizon, and
/// the outgoing ray that reaches the boundary at w. In a fluid, the event horizon divides the
/// distance between their origins in the universal ratio horizon_offset/w^2 : 1. Measured, the
/// constant is 3.4e-4 to 3.7e-4 for w > 0.85, at high and low entropy alike.
constexpr double horizon_offset = 3.6e-4;
/// Before this w, infalling matter may still move the horizon by `unsettled_share` of the bracket.
/// Before half of it, the laws of a fluid say nothing.
constexpr double fluid_w = 0.6;
constexpr double unsettled_share = 0.1;

/// w at tau, from the nearest earlier sample whose two readings agree; 0 if there is none.
double reliable_w(const Run& run, double tau) {
  for (auto sample = run.samples.rbegin(); sample != run.samples.rend(); ++sample) {
    if (sample->tau <= tau && readings_agree(*sample) && sample->tau > 0) {
      return sample->w * std::cbrt(square(tau / sample->tau));
    }
  }
  return 0;
}

}  // namespace

Bracket bracket_horizon(const Run& run) {
  using namespace horizon;
  const Spacetime& spacetime = run.spacetime;
  const double t = spacetime.times().back();
  Bracket bracket;
  bracket.outside = origin_of_outgoing_ray(spacetime, t, 0);
  const double r = apparent_horizon(spacetime, spacetime.slices() - 1).outer;
  const double inside = std::isnan(r) ? missing : origin_of_outgoing_ray(spacetime, t, r);
  if (!(inside > bracket.outside)) return bracket;
  bracket.inside = inside;

  // The two rays bound the horizon whatever the state does later.
  const double width = inside - bracket.outside;
  bracket.event_horizon = {inside, width};
  if (const double left = departure_time(spacetime, t, r); !std::isnan(left)) {
    const double w =
        reliable_w(run, interpolate(spacetime.times(), spacetime.proper_times(), left));
    if (w > fluid_w / 2) {
      const double offset = std::min(width, (inside - origin_of_outgoing_ray(spacetime, left, 0)) *
                                                horizon_offset / square(w));
      bracket.event_horizon = {inside - offset,
                               std::max(offset / 2, w < fluid_w ? unsettled_share * width : 0)};
    }
  }
  return bracket;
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
