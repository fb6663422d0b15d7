#pragma once

#include "adsweep/probes/points.hpp"
#include "adsweep/tuning/accuracy.hpp"
#include "adsweep/tuning/tune.hpp"

namespace adsweep::tuning {

/// Non-local probes of one state.
struct Probed {
  /// The verdict on the points that have a value, by the largest relative error of an excess. It is
  /// not ok if none has. Each point also has a status of its own.
  Accuracy accuracy;
  std::vector<probes::Point> points;  ///< in the order of probes::points_of
  /// The surfaces of the points that have a value; of 24 evenly chosen ones if there are more.
  std::vector<probes::PathPoint> surfaces;
  hydro::TimeSeries series;  ///< of the runs, from which figures take the horizons
};

/// Evolves the state, on finer and finer grids until the excess of each point meets the tolerance.
/// For surfaces that the runs do not hold, it tries runs that start earlier or go deeper. Throws
/// InputError if probes::check refuses the requests.
Probed probe(const profile::Profile& profile, const std::vector<probes::Request>& requests,
             const Options& options = {});

/// The same for a state given on a ray.
Probed probe(const profile::RayState& state, const std::vector<probes::Request>& requests,
             const Options& options = {});

}  // namespace adsweep::tuning
