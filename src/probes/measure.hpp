#pragma once

#include <functional>

#include "adsweep/probes/points.hpp"
#include "probes/bulk.hpp"
#include "probes/resolution.hpp"

namespace adsweep::probes {

/// The points of some requests, in the order of points_of, and the paths of a few of them.
struct Measurement {
  std::vector<Point> points;
  std::vector<PathPoint> paths;
};

/// The bulk must go on to this time, so that the latest surface has a neighbour on each side.
double last_tau_needed(const std::vector<Request>& requests);

/// Finds the least surface of each point. Its errors hold only what a second resolution cannot
/// show: rounding, and a miss of the ends. `poll`, if there is one, may throw to abandon the work.
Measurement measure(const Bulk& bulk, const std::vector<Request>& requests,
                    const Resolution& resolution, const std::function<void()>& poll = {});

}  // namespace adsweep::probes
