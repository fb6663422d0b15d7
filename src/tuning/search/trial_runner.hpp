#pragma once

#include <optional>

#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/tuning/result.hpp"
#include "tuning/search/bracket.hpp"
#include "tuning/errors/series.hpp"

namespace adsweep::tuning {

/// Ends the task with what it has. The message names the budget.
class OutOfBudget : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Ingoing rays for s(tau) leave the boundary at every so many times of the TimeGrid.
inline constexpr int ray_spacing = 4;

/// Any looser, and noise at the end of the series would hide whether the criterion has settled.
inline constexpr double loosest_trust = 1e-3;

/// What is kept of a trial. Its slices, which are large, are dropped.
struct Outcome {
  adm::Setup setup;
  End end = End::goal;
  hydro::TimeSeries samples;
  Bearing bearing;
  std::optional<horizon::Crossing> first_crossing;  ///< of the ray from tau = 0
  double first_crossing_origin = missing;  ///< the least u0 whose evolution holds that crossing
  std::vector<horizon::Crossing> rays;     ///< empty in the stage "explore"
  std::vector<HorizonPoint> horizon;
};

/// Runs the trials of one task, logs them, and keeps them within its budgets.
class Laboratory {
 public:
  Laboratory(const profile::Profile& profile, adm::Lapse lapse, const Settings& settings, Poll poll,
             Result& result);

  /// Runs on `intervals` or, if those cannot hold the initial data, on as many as can.
  Outcome run(std::string_view stage, double u0, int intervals, double crowding, double until_w);

  [[nodiscard]] adm::Setup setup(double u0, int intervals, double crowding) const;
  /// Raises the intervals until the grid holds the initial data, or the budget is passed.
  [[nodiscard]] adm::Setup fit_to_data(adm::Setup setup, bool exploring) const;
  /// Runs exactly as given.
  Outcome run(std::string_view stage, const adm::Setup& setup, Goal goal);

  /// The deepest usable cutoff: just short of a singularity, or of the end of the profile's table.
  [[nodiscard]] double deepest() const;
  /// The deepest cutoff that stretched data resolve well.
  [[nodiscard]] double deepest_stretched() const { return 0.9 / settings_.stretch; }
  /// `wanted`, unless that goes most of the way from `from` to deepest().
  [[nodiscard]] double towards(double from, double wanted) const;
  /// Lapses 1 to 3 run into singularities of the gauge, which no grid resolves.
  [[nodiscard]] bool may_end_early() const { return lapse_ != adm::Lapse::fourth; }

  [[nodiscard]] const profile::Profile& profile() const { return *profile_; }
  [[nodiscard]] double tolerance() const { return settings_.tolerance; }
  /// How closely two resolutions must agree for a sample to enter the time series.
  [[nodiscard]] Trust trust(int intervals) const;
  [[nodiscard]] Result& result() const { return *result_; }

 private:
  const profile::Profile* profile_;
  adm::Lapse lapse_;
  Settings settings_;
  Poll poll_;
  Result* result_;
};

/// The relative error that rounding leaves in a place or an area in the bulk.
inline double rounding_error(const adm::Setup& setup) { return 3e-15 * square(setup.intervals); }

/// By default about a tenth more: the closer a witness, the less its own error swells the estimate.
inline int next_size(int intervals, double factor = 1.08) {
  return spectral::fast_size(factor * intervals);
}

}  // namespace adsweep::tuning
