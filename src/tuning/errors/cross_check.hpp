#pragma once

#include "adsweep/profile/early_series.hpp"
#include "tuning/errors/assessment.hpp"

namespace adsweep::tuning {

/// What ADM alone shows, at the tuned cutoff.
struct Production {
  hydro::TimeSeries series;  ///< as far as its runs go, whatever its errors
  /// Places on the initial slice that lie outside and inside the event horizon. Either can be
  /// missing.
  Estimate outside, inside;
  std::vector<HorizonPoint> sketch{};
};

struct CrossCheck {
  /// See Row. Both are missing unless eps was compared over a factor 2 in tau.
  double discrepancy = missing;
  double until_tau = missing;
  std::string disagreement;  ///< empty if the methods agree
};

/// Holds the characteristic runs against ADM: their eps against that of the production runs, and of
/// the runs that were handed over, wherever both are known well; and their event horizon against
/// the production runs' bounds.
CrossCheck cross_check(const Production& production, const Assessment& continued);

/// The early-time series of a profile, which shares no code with either evolution.
class EarlyCheck {
 public:
  explicit EarlyCheck(const profile::Profile& profile);

  /// The largest difference in eps, where that series converges.
  [[nodiscard]] double discrepancy(const hydro::TimeSeries& series) const;

 private:
  profile::EarlySeries early_;
  double last_tau_ = 0;
};

}  // namespace adsweep::tuning
