#pragma once

#include "tuning/errors/rays.hpp"
#include "tuning/search/choose_ray.hpp"
#include "tuning/search/ladder.hpp"
#include "tuning/search/layout.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// How a characteristic run began.
struct Start {
  characteristic::RayData data;
  characteristic::Resolution resolution;
};

/// What the continuation has established.
struct Continued {
  Assessment assessment;
  /// The two runs behind the series, the finer first. They are there unless the series is empty.
  std::array<Start, 2> starts;
  RayTable rays;                           ///< s(tau) before the hand-over
  int intervals = 0;                       ///< of the first ADM run that was handed over
  double first_crossing_origin = missing;  ///< as the runs up to that one show it
};

/// Stage three: finer and finer ADM runs, a little inside the horizon, each handed over on an early
/// ingoing ray and carried on to late times, until two in a row meet the tolerance.
Continued continue_on_rays(TrialRunner& runner, const Layout& layout, const Bracket& bracket,
                           int intervals, const RayWishes& wishes = {});

}  // namespace adsweep::tuning
