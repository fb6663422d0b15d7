#pragma once

#include <string>

#include "tuning/errors/series.hpp"

namespace adsweep::tuning {

/// What ADM alone shows, at the tuned cutoff.
struct Witness {
  hydro::TimeSeries series;  ///< as far as it can be trusted
  /// Places on the initial slice that lie outside and inside the event horizon. Either can be
  /// missing.
  Estimate outside, inside;
};

struct CrossCheck {
  double discrepancy = missing;  ///< see Row::method_discrepancy
  std::string disagreement;      ///< empty if the methods agree
};

/// Holds the continuation's series and event horizon against the witness.
CrossCheck cross_check(const Witness& witness, const hydro::TimeSeries& series,
                       const Estimate& u0_eh);

/// The largest difference between eps and the early-time series, where that converges.
double early_discrepancy(const profile::Profile& profile, const hydro::TimeSeries& series);

}  // namespace adsweep::tuning
