#pragma once

#include "adsweep/hydro/time_series.hpp"
#include "adsweep/profile/profile.hpp"

namespace adsweep::tuning {

/// Proper times even in ln(tau + scale): close early on, where eps moves fast, and wider later.
struct TimeGrid {
  double scale;
  double density;  ///< points for each factor e

  [[nodiscard]] double at(int k) const { return scale * std::expm1(k / density); }
};

TimeGrid time_grid(const profile::Profile& profile);

/// The relative errors up to which a series is kept.
struct Trust {
  double lasting;  ///< at its end
  double passing;  ///< on the way: a sharp pulse may be read less well than what follows it
};

/// The error of eps, as a share of the size of the stress tensor.
double relative_error(const hydro::Sample& sample);

/// The part of an evolution that a second resolution confirms, up to `until_tau`
/// at most, resampled, with errors. Small constraints would not do: eps can turn to noise with the
/// constraints at 1e-6.
hydro::TimeSeries certify(const hydro::TimeSeries& samples, const hydro::TimeSeries& witness,
                          TimeGrid grid, Trust trust, double until_tau = infinity);

/// The largest difference between eps and the early-time series, where that converges.
double early_discrepancy(const profile::Profile& profile, const hydro::TimeSeries& series);

}  // namespace adsweep::tuning
