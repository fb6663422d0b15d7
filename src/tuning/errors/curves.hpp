#pragma once

#include <vector>

#include "adsweep/hydro/time_series.hpp"
#include "tuning/errors/model.hpp"
#include "tuning/errors/time_grid.hpp"

namespace adsweep::tuning {

/// Runs are interpolated between their steps through this many samples. The two runs of a pair have
/// unlike steps, so that their difference holds the error of this too.
inline constexpr int stencil_points = 10;

/// One quantity of one run, at rising times.
struct Track {
  std::vector<double> tau, value;

  /// Missing outside the track, or if it is too short to interpolate.
  [[nodiscard]] double at(double time) const;
};

/// The samples after the last one in which the member is missing.
Track last_stretch(const hydro::TimeSeries& samples, double hydro::Sample::*member);

/// Errors from differences at consecutive times of a grid: the factor times the largest difference
/// within the window, plus the floor. A missing difference gives a missing error.
std::vector<double> errors_from(const std::vector<double>& differences, double density,
                                const model::Comparison& comparison);

/// The fine track at consecutive times of the grid, with errors from the coarse one. Differences
/// are taken relative to the value, or to `least_size` if that is larger.
std::vector<Estimate> compare(const Track& fine, const Track& coarse,
                              const std::vector<double>& times, double density,
                              const model::Comparison& comparison, double least_size = 0);

/// Whether a curvature is good enough for the series.
bool is_usable_curvature(const Estimate& curvature);

}  // namespace adsweep::tuning
