#include "adsweep/horizon/event_horizon.hpp"

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/rays.hpp"

namespace adsweep::horizon {

EventHorizon trace_event_horizon(const Spacetime& spacetime, double t, double r, int rays) {
  if (rays < 2) throw InputError("the event horizon is read on at least 2 rays");
  if (spacetime.slices() == 0 || !(t >= 0 && t <= spacetime.times().back())) return {};
  const auto place = [&](double at) {
    return follow_ray(spacetime, Direction::outgoing, t, r, at);
  };
  EventHorizon horizon{spacetime.depth(place(0)), {}, {}};
  // The first ingoing ray, which leaves the boundary at t = 0, meets the horizon at this time.
  const double first = find_root(
      [&](double at) { return place(at) - follow_ray(spacetime, Direction::ingoing, 0, 0, at); }, 0,
      t);
  if (std::isnan(first)) return horizon;

  double time = first;
  double here = place(first);
  for (int i = 0; i < rays; ++i) {
    // The times crowd at both ends, where interpolation is one-sided.
    const double next = std::lerp(first, t, square(std::sin(pi * i / (2 * (rays - 1)))));
    here = follow_ray(spacetime, Direction::outgoing, time, here, next);
    time = next;
    const double tau =
        i == 0 ? 0
               : interpolate(spacetime.times(), spacetime.proper_times(),
                             departure_time(spacetime, time, here), Stencil::most_points);
    if (i > 0 && !(tau > horizon.tau.back())) continue;
    const double gap = spacetime.gap(here);
    const double log_area =
        spacetime.values_at(time, gap, {Spacetime::log_area, Spacetime::shear})[0];
    horizon.tau.push_back(tau);
    // s = t a b c^2/(pi^3 u^(3/2)).
    horizon.entropy.push_back(time * std::sin(pi / 2 * gap) * std::exp(log_area) /
                              std::pow(pi * std::sqrt(spacetime.grid().u0() * (1 - gap)), 3));
  }
  return horizon;
}

}  // namespace adsweep::horizon
