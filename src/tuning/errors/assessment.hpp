#pragma once

#include "adsweep/tuning/result.hpp"
#include "tuning/errors/series.hpp"

namespace adsweep::tuning {

/// All that the errors need of one way from the initial state to late times.
struct Continuation {
  /// The ADM run up to and past the hand-over. Both are empty for a state given on a ray.
  hydro::TimeSeries adm_samples;
  Track early_event_horizon;  ///< s_eh on the rays before the hand-over
  /// The characteristic run, a sample for each step, with s, s_eh and the curvature.
  hydro::TimeSeries samples;
  double series_end = missing;      ///< the tau up to which the series is wanted
  double misfit = 0;                ///< how far the data that the runs began from miss the state
  double mismatch = 0;              ///< see characteristic::HandOver::mismatch
  bool amplifies_rounding = false;  ///< the ADM run had to wait for a pulse to pass
  double constraint = 0;            ///< the typical_constraint of the ADM run
  double u0_eh = missing;
  double s_f = missing;
};

/// What two continuations establish.
struct Assessment {
  /// ADM at first, and the characteristic run from where that is the better one.
  hydro::TimeSeries series;
  /// u0_eh, s_f and what follows from the series; for a state given on a ray, s_i too.
  Row row;
  bool grazes = false;
  /// The largest relative difference between the two in u0_eh, in s_f, and in the stress tensor at
  /// thermalization. It is infinite if they cannot be compared.
  double difference = infinity;
};

/// `earlier_difference` is that of the pair before this one, or missing.
Assessment assess(const Continuation& fine, const Continuation& coarse, TimeGrid grid,
                  double earlier_difference);

/// Of two estimates of one number, the one with the smaller error. If the later one excludes the
/// earlier, its runs are the finer, and the error grows to reach it.
Estimate better_of(Estimate earlier, const Estimate& later);

/// That for each column. The series goes with the columns of thermalization.
Assessment better_of(Assessment earlier, Assessment later);

}  // namespace adsweep::tuning
