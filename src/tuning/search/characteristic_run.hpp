#pragma once

#include "adsweep/characteristic/evolution.hpp"
#include "adsweep/tuning/run.hpp"

namespace adsweep::tuning {

/// One characteristic evolution as it came. All but `samples`, `end` and `work` are missing unless
/// it reached its goal. It has stalled if its edge began outside the event horizon.
struct CharacteristicRun {
  /// A sample for each step, without errors, up to some way past `series_end`.
  hydro::TimeSeries samples;
  double series_end = missing;     ///< the tau by which the plasma is a fluid, and w is far enough
  double event_horizon = missing;  ///< its rho on the first ray
  double s_f = missing;
  End end = End::goal;
  double work = 0;
};

CharacteristicRun run_characteristic(const characteristic::RayData& data,
                                     const characteristic::Resolution& resolution, double until_w,
                                     double most_work, const Poll& poll);

}  // namespace adsweep::tuning
