#include "tuning/search/bracket.hpp"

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
/// Before this w, infalling matter may still move the horizon by much more than that.
constexpr double fluid_w = 0.6;

/// w at tau, from the nearest earlier sample whose two readings agree.
double reliable_w(const Run& run, double tau) {
  for (auto sample = run.samples.rbegin(); sample != run.samples.rend(); ++sample) {
    if (sample->tau <= tau && readings_agree(*sample) && sample->tau > 0) {
      return sample->w * std::pow(tau / sample->tau, 2.0 / 3);
    }
  }
  return 0;
}

struct Sighting {
  double inside = missing;
  double w = 0;               ///< on the ingoing ray through the apparent horizon
  double distance = missing;  ///< from `inside` to the origin of the ray that arrives at that w
  double correction = 0;
};

Sighting sight(const Run& run, int slice) {
  using namespace horizon;
  const Spacetime& spacetime = run.spacetime;
  const double t = spacetime.times()[slice];
  const double r = apparent_horizon(spacetime, slice).outer;
  if (std::isnan(r)) return {};
  Sighting sighting{origin_of_outgoing_ray(spacetime, t, r)};
  const auto place = [&](double at) { return follow_ray(spacetime, Direction::ingoing, t, r, at); };
  if (!(place(0) < 0)) return sighting;
  const double left_boundary = find_root(place, 0, t);
  if (std::isnan(left_boundary)) return sighting;
  sighting.w =
      reliable_w(run, interpolate(spacetime.times(), spacetime.proper_times(), left_boundary));
  sighting.distance = sighting.inside - origin_of_outgoing_ray(spacetime, left_boundary, 0);
  sighting.correction = sighting.distance * horizon_offset / square(std::max(sighting.w, 0.3));
  return sighting;
}

}  // namespace

double approach_law(double w) { return std::cbrt(w * w) * std::exp(-3 * pi * w); }

Bearing take_bearing(const Run& run) {
  const horizon::Spacetime& spacetime = run.spacetime;
  const int last = spacetime.slices() - 1;
  Bearing bearing;
  bearing.outside = horizon::origin_of_outgoing_ray(spacetime, spacetime.times().back(), 0);
  const Sighting late = sight(run, last);
  if (!(late.inside > bearing.outside)) return bearing;
  bearing.inside = late.inside;

  // The two rays bound the horizon whatever the state does later.
  const double bracket = late.inside - bearing.outside;
  double error = bracket;
  if (late.w > fluid_w / 2) {
    // The transients' share of the correction dies with w. Its size is tested on an earlier slice.
    error = late.correction * (0.2 + 40 * std::exp(-7 * late.w));
    const Sighting early = sight(run, last - std::max(2, last / 16));
    if (early.w > 0) {
      const double drift = early.inside - early.correction - (late.inside - late.correction);
      error = std::max(error, std::abs(drift) * late.distance / early.distance);
    }
    if (late.w < fluid_w) error = std::max(error, 0.1 * bracket);
  }
  bearing.event_horizon = {late.inside - std::min(late.correction, bracket),
                           std::min(error, bracket)};

  // A little before the end, where the gap is still large against the error.
  const int slice = last - last / 8;
  const double w = reliable_w(run, spacetime.proper_times()[slice]);
  const double origin = horizon::origin_of_outgoing_ray(spacetime, spacetime.times()[slice], 0);
  bearing.approach = (1 - origin / bearing.event_horizon.value) / approach_law(std::max(w, 0.3));
  return bearing;
}

double approach_gap(const Bearing& bearing, double w) {
  // The factor is 30 to 100 for the published profiles. The limits guard against a wild reading.
  return std::clamp(std::fmax(bearing.approach, 0.0), 0.3, 1000.0) * approach_law(w);
}

}  // namespace adsweep::tuning
