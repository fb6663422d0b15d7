#pragma once

#include "tuning/errors/rays.hpp"

namespace adsweep::tuning {

/// What the exploratory runs have learnt.
struct Survey {
  Bearing bearing;
  /// The boundary saw the whole profile, up to its singularity, and no horizon formed.
  bool no_horizon = false;
  double u0 = missing;  ///< of the last run
  int intervals = 0;    ///< that sufficed
  double first_crossing_origin = missing;
};

/// The w to which production runs go at first. They go further only if the transients demand it,
/// since a longer run amplifies more rounding.
double first_goal(double tolerance);

/// How a run is laid out to reach w and to see the apparent horizon there.
struct Aim {
  double u0;
  double margin;  ///< u0/u0_eh - 1
  double gap;     ///< approach_gap at that w
};

Aim aim_at(const Laboratory& lab, const Bearing& bearing, double w);

/// The crowding that resolves a layer of the relative width `gap`.
double crowding_for(const Laboratory& lab, double gap, int intervals);

/// Stage one: moves the cutoff from the guess onto the event horizon.
Survey explore(Laboratory& lab, double guess);

/// Stage two: finer and finer runs at the tuned cutoff. Sets the series and the columns read from
/// it.
void produce(Laboratory& lab, const Survey& survey, HorizonFindings& findings,
             Obstacles& obstacles);

/// Sets s_i. Its ray meets the horizon beyond what the tuned cutoff covers, so it has its own runs.
/// Returns the intervals that sufficed.
int measure_initial_entropy(Laboratory& lab, const Survey& survey, HorizonFindings& findings);

/// Pairs of runs at cutoffs in between: for the rays that neither stage follows to the horizon, and
/// for u0_eh if production ended before it saw the apparent horizon.
void bridge_stages(Laboratory& lab, int intervals, HorizonFindings& findings);

}  // namespace adsweep::tuning
