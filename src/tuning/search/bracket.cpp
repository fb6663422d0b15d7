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
/// Before this w, the laws of a fluid say nothing.
constexpr double least_w = 0.3;
/// Before this w, infalling matter may still move the horizon by `unsettled_share` of the bracket.
constexpr double fluid_w = 0.6;
constexpr double unsettled_share = 0.1;
/// Later, the offset is good to this share of itself. The figure covers the published profiles.
double offset_uncertainty(double w) {
  constexpr double lasting = 0.2;
  constexpr double transient = 40;
  constexpr double decay = 7;
  return lasting + transient * std::exp(-decay * w);
}
/// The approach is read this share of the slices before the end, where the gap is still large
/// against the error of the horizon's place.
constexpr int approach_slices = 8;
/// It is 30 to 100 for the published profiles. These limits guard against a wild reading.
constexpr double least_approach = 0.3;
constexpr double greatest_approach = 1000;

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

double approach_law(double w) { return std::cbrt(w * w) * std::exp(-3 * pi * w); }

Bracket bracket_horizon(const Run& run) {
  using namespace horizon;
  const Spacetime& spacetime = run.spacetime;
  const int last = spacetime.slices() - 1;
  const double t = spacetime.times().back();
  Bracket bracket;
  bracket.outside = origin_of_outgoing_ray(spacetime, t, 0);
  const double r = apparent_horizon(spacetime, last).outer;
  const double inside = std::isnan(r) ? missing : origin_of_outgoing_ray(spacetime, t, r);
  if (!(inside > bracket.outside)) return bracket;
  bracket.inside = inside;

  // The two rays bound the horizon whatever the state does later.
  const double width = inside - bracket.outside;
  bracket.event_horizon = {inside, width};
  if (const double left = departure_time(spacetime, t, r); !std::isnan(left)) {
    const double w =
        reliable_w(run, interpolate(spacetime.times(), spacetime.proper_times(), left));
    const double offset = (inside - origin_of_outgoing_ray(spacetime, left, 0)) * horizon_offset /
                          square(std::max(w, least_w));
    const double error =
        std::max(offset * offset_uncertainty(w), w < fluid_w ? unsettled_share * width : 0);
    bracket.event_horizon = {inside - std::min(offset, width),
                             w > least_w ? std::min(error, width) : width};
  }

  const int slice = last - last / approach_slices;
  const double w = reliable_w(run, spacetime.proper_times()[slice]);
  const double origin = origin_of_outgoing_ray(spacetime, spacetime.times()[slice], 0);
  bracket.approach =
      (1 - origin / bracket.event_horizon.value) / approach_law(std::max(w, least_w));
  return bracket;
}

double first_crossing_origin(const horizon::Spacetime& spacetime) {
  const auto crossing = horizon::cross_horizon(spacetime, 0);
  return crossing ? horizon::origin_of_outgoing_ray(spacetime, crossing->t, crossing->r) : missing;
}

double approach_gap(const Bracket& bracket, double w) {
  return std::clamp(std::fmax(bracket.approach, 0.0), least_approach, greatest_approach) *
         approach_law(w);
}

}  // namespace adsweep::tuning
