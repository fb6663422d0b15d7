#pragma once

#include "adsweep/tuning/result.hpp"
#include "tuning/errors/series.hpp"

namespace adsweep::tuning {

/// Where the ingoing ray from tau = 0 meets the apparent horizon in one ADM run.
struct FirstCrossing {
  Estimate entropy;             ///< with the error of interpolation alone
  double origin = missing;      ///< of the outgoing ray through it
  double constraint = missing;  ///< the typical_constraint of the run up to there
};

/// One way from the initial state to late times: all that the errors need of one level.
struct Solution {
  hydro::TimeSeries samples;  ///< of the characteristic run, one for each step
  Horizons horizons;
  double series_end = missing;     ///< the tau by which the plasma is a fluid, and w is far enough
  double event_horizon = missing;  ///< its rho on the first ray
  double s_f = missing;
  double misfit = 0;  ///< how far the data on the first ray miss the state
  // A state given on a ray has none of the rest.
  hydro::TimeSeries adm_samples{};  ///< up to and past the hand-over
  double mismatch = 0;              ///< see characteristic::HandOver::mismatch
  double constraint = 0;            ///< the typical_constraint of the ADM run
  double u0_eh = missing;
  FirstCrossing first_crossing{};
  std::vector<HorizonPoint> sketch{};  ///< of the apparent horizon, for plots
};

/// What two solutions establish.
struct Assessment {
  /// ADM at first, and the characteristic run from where that is the better one.
  hydro::TimeSeries series;
  /// The stress tensor by each method alone, on the same grid of times.
  hydro::TimeSeries by_adm, by_rays;
  /// The columns that have errors.
  Row row;
  bool grazes = false;
  std::vector<HorizonPoint> sketch;
  /// The largest relative error of a column that is established, or infinity if none is.
  double error = infinity;
};

Assessment assess(const Solution& fine, const Solution& coarse, TimeGrid grid);

/// Allows for the error of the state as it was given. No finer run would shrink that.
void include_input_error(Assessment& found, double input_error);

/// Of two estimates of one number, the one with the smaller error. The earlier pair may have agreed
/// by chance, so its error grows to reach the later one's bar, and half way to its value.
Estimate better_of(Estimate earlier, const Estimate& later);

/// The better estimate of each column. The series goes with the columns of thermalization.
Assessment better_of(Assessment earlier, Assessment later);

}  // namespace adsweep::tuning
