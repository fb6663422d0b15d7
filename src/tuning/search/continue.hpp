#pragma once

#include "tuning/errors/rays.hpp"
#include "tuning/refinement.hpp"
#include "tuning/search/choose_ray.hpp"
#include "tuning/search/layout.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// How a characteristic run began.
struct Start {
  characteristic::RayData data;
  characteristic::Resolution resolution;
};

/// Two runs in a row, the finer first.
using Pair = std::array<Start, 2>;

/// For a caller that wants more than the columns. It is shown each pair once those are good enough,
/// and the ladder goes on until it returns true.
using PairTest = std::function<bool(const Pair&, const Assessment&)>;

/// What the continuation has established.
struct Continued {
  Assessment assessment;
  /// The two runs behind the series, the finer first. They are there unless the series is empty.
  Pair starts;
  RayTable rays;                           ///< s(tau) before the hand-over
  int intervals = 0;                       ///< of the first ADM run that was handed over
  double early_discrepancy = missing;      ///< of the series, if that is good enough
  double first_crossing_origin = missing;  ///< as the runs up to that one show it
};

/// Stage three: finer and finer ADM runs, a little inside the horizon, each handed over on an early
/// ingoing ray and carried on to late times, until two in a row meet the tolerance.
Continued continue_on_rays(TrialRunner& runner, const Layout& layout, const Bracket& bracket,
                           int intervals, const RayWishes& wishes = {}, const PairTest& test = {});

}  // namespace adsweep::tuning
