#pragma once

#include "laboratory.hpp"

namespace adsweep::tuning {

/// The best that any pair of resolutions, from any stage, has shown of u0_eh and of s(tau).
class HorizonFindings {
 public:
  explicit HorizonFindings(Row& row) : row_(&row) {}

  /// Updates the row's u0_eh at once.
  void add(const Outcome& fine, const Outcome& coarse);
  /// The cutoffs of the runs that gave the rays on either side of each gap in s(tau).
  [[nodiscard]] std::vector<std::pair<double, double>> gaps() const;
  /// Interpolates s and the curvature onto the series, across no gap.
  void fill(hydro::TimeSeries& series, const TimeGrid& grid) const;

 private:
  Row* row_;
  std::vector<Estimate> entropy_, curvature_;
  std::vector<double> cutoffs_;  ///< of the run behind each entropy
};

}  // namespace adsweep::tuning
