#pragma once

#include <vector>

#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {

/// The state of the boundary at the time when w has a given value.
struct Passage {
  Sample sample;
  double tau_err = missing;
};

/// A time series between its samples. Each error is that of the samples nearby, plus an estimate of
/// what the interpolation adds. The series must outlive this object.
class Interpolator {
 public:
  /// Throws InputError unless tau is finite and rises from each sample to the next.
  explicit Interpolator(const TimeSeries& series);
  explicit Interpolator(TimeSeries&& series) = delete;

  /// Interpolates every column. Outside the series, all but tau are missing.
  [[nodiscard]] Sample at_tau(double tau) const;

  /// Interpolates only the stress tensor and what follows from it, which is quicker than at_tau.
  [[nodiscard]] Sample stress_at(double tau) const;

  /// Interpolates at the last passage through w, since w need not rise at early times. The errors
  /// include the effect of the error of that time. If there is no passage, all but w are missing.
  [[nodiscard]] Passage at_w(double w) const;

 private:
  [[nodiscard]] std::size_t interval(double tau) const;
  [[nodiscard]] double linear(double Sample::*member, double tau) const;
  [[nodiscard]] Estimate smooth(double Sample::*member, double tau) const;
  [[nodiscard]] double last_passage(double w) const;

  const TimeSeries* series_;
  std::vector<double> tau_;
};

}  // namespace adsweep::hydro
