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

/// One quantity of one level, which several runs may each know for a while.
struct Tracks {
  std::vector<Track> tracks;

  /// Adds each unbroken stretch of samples that have the member.
  void add(const hydro::TimeSeries& samples, double hydro::Sample::*member);
  /// From the first track that has it.
  [[nodiscard]] double at(double tau) const;
};

/// What one level knows of the two horizons.
struct Horizons {
  Tracks s, curvature, s_eh;

  void add(const hydro::TimeSeries& samples);
};

/// Errors from differences at consecutive times of a grid: the factor times the largest difference
/// within the window, plus the floor. A missing difference gives a missing error.
std::vector<double> errors_from(const std::vector<double>& differences, double density,
                                const model::Comparison& comparison);

/// Fills in s, s_eh and the curvature, wherever the two levels agree on them. The series must lie
/// on a grid of this density.
void compare_horizons(hydro::TimeSeries& series, const Horizons& fine, const Horizons& coarse,
                      double density, const model::Comparison& comparison);

}  // namespace adsweep::tuning
