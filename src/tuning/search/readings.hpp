#pragma once

/// What is read off one ADM run.

#include "adsweep/tuning/run.hpp"
#include "tuning/errors/assessment.hpp"

namespace adsweep::tuning {

/// What one ADM run shows of the event horizon's place on the initial slice. It steers the search,
/// and its two bounds check the continuation; no error bar comes from it.
struct Bracket {
  /// The ray that reached the boundary last started here, so this lies outside the horizon.
  double outside = missing;
  /// The ray through the last apparent horizon started here, so this lies inside it.
  double inside = missing;

  [[nodiscard]] bool found() const { return inside > outside; }
  /// As a share of `inside`. The horizon lies much nearer to that end.
  [[nodiscard]] double width() const { return found() ? 1 - outside / inside : infinity; }
};

Bracket bracket_horizon(const Run& run);

/// All is missing if the run does not show it.
FirstCrossing first_crossing(const Run& run);

/// Samples that have only tau, s and the curvature, on the ingoing rays from these times. The last
/// two are missing for a ray that does not meet the apparent horizon within the run.
hydro::TimeSeries trace_apparent_horizon(const Run& run, const std::vector<double>& times);

/// A curve that is kept only for plots has about this many points.
inline constexpr int drawn_points = 96;

/// The apparent horizon on a few slices, for plots. `trial` is the run's index in the list.
std::vector<HorizonPoint> sketch_horizon(const Run& run, int trial);

}  // namespace adsweep::tuning
