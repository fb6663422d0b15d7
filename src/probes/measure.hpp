#pragma once

#include <functional>

#include "adsweep/probes/points.hpp"
#include "probes/bulk.hpp"
#include "probes/resolution.hpp"

namespace adsweep::probes {

/// A point as one bulk and one resolution give it. Its errors hold the solver's aim and rounding.
struct Reading {
  Point point;
  /// The size of the terms of the excess, which may cancel. Its errors are shares of this.
  double size = missing;
  /// From the tip to one end, if it was asked for.
  bool wants_path = false;
  std::vector<PathPoint> path{};
};

/// Finds the least surface for each reading's kind, time and length, or the cause that there is
/// none. Neighbours of one kind and length share their search. `poll`, if there is one, may throw
/// to abandon the work.
std::vector<Reading> measure(const Bulk& bulk, std::vector<Reading> readings,
                             const Resolution& resolution, const std::function<void()>& poll = {});

}  // namespace adsweep::probes
