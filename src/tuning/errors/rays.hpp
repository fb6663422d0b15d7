#pragma once

#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// The best that any pair of resolutions, from any stage, has shown of u0_eh and of s(tau).
class HorizonFindings {
 public:
  explicit HorizonFindings(Row& row) : row_(&row) {}

  /// Updates the row's u0_eh at once.
  void add(const Outcome& fine, const Outcome& coarse);
  /// The cutoff of the run that gave the last ray before the first gap in s(tau), if there is one.
  [[nodiscard]] double cutoff_before_gap() const;
  /// Interpolates s and the curvature onto the series, across no gap.
  void fill(hydro::TimeSeries& series, const TimeGrid& grid) const;

 private:
  struct Sighting {
    int intervals;
    Estimate horizon;
    double noise;  ///< the part of the error that is due to the grids alone
  };
  [[nodiscard]] Estimate best_horizon() const;

  Row* row_;
  std::vector<Sighting> horizons_;
  std::vector<Estimate> entropy_, curvature_;
  std::vector<double> cutoffs_;  ///< of the run behind each entropy
};

}  // namespace adsweep::tuning
