#pragma once

#include "adsweep/horizon/spacetime.hpp"
#include "adsweep/hydro/time_series.hpp"
#include "tuning/errors/series.hpp"
#include "tuning/resolution.hpp"
#include "tuning/search/layout.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// Past this many intervals, an ADM run that only steers or checks costs more than all other
/// stages.
inline constexpr int costly_intervals = 128;

/// What is kept of an ADM run that follows the boundary. Its slices, which are large, are dropped.
struct BoundaryRun {
  hydro::TimeSeries samples;
  Bracket bracket;
  int intervals = 0;
  int index = 0;        ///< in the list of trials
  Horizons horizons{};  ///< if they are wanted
};

inline BoundaryRun keep_boundary(const AdmTrial& trial) {
  return {trial.run.samples, trial.bracket, trial.run.setup.intervals, trial.index};
}

/// The error by which the refinement loop judges an ADM series: the width exp(-3 pi w) of the layer
/// at the cutoff that it has not yet seen through.
inline double unseen_layer(const hydro::TimeSeries& series) {
  double w = 0;
  for (const hydro::Sample& sample : series) w = std::fmax(w, sample.w);
  return std::exp(-3 * pi * w);
}

/// On how many rays of an ADM run a horizon is read, over this span of ln(tau + scale).
int count_of_rays(double span, const Resolution& resolution);

/// Samples that have only tau, s and the curvature, on ingoing rays from tau = 0 to `last_tau`. The
/// last two are missing for a ray that does not meet the apparent horizon within the run.
hydro::TimeSeries trace_apparent_horizon(const horizon::Spacetime& spacetime, const TimeGrid& grid,
                                         double last_tau, const Resolution& resolution);

}  // namespace adsweep::tuning
