#pragma once

#include <algorithm>

#include "adsweep/characteristic/observables.hpp"
#include "tuning/errors/assessment.hpp"

namespace adsweep::tuning {

/// The depth at which the metric on the current ray has left that of empty AdS: the horizon's, or
/// 1/(pi T) for the largest component of the stress tensor if that is less. Errors in the bulk are
/// taken relative to the sizes that this length sets.
double natural_length(const characteristic::Evolution& evolution);

/// The natural size of b at z. Deep down it is that which changes B by 1.
inline double size_of_b(double z, double length) { return 1 / square(square(std::max(z, length))); }

/// The natural size of eps and of the pressures.
inline double size_of_stress(double length) { return 1 / square(square(pi * length)); }

/// Turns the difference between two runs on a ray into the relative error of the finer.
class BulkErrors {
 public:
  explicit BulkErrors(const Assessment& assessment) : least_(assessment.row.s_f.relative_error()) {}

  /// Notes how far the two boundaries differ. The runs must be at one time, later than the last.
  void record(const characteristic::Evolution& fine, const characteristic::Evolution& coarse);

  /// Two runs may agree on one ray by chance, so the difference counts as no less than that of the
  /// boundary at nearby times. The error is also no less than that of s_f, which allows for what
  /// both runs miss of the state.
  [[nodiscard]] double on_ray(double tau, double difference) const;

 private:
  double least_;
  std::vector<double> times_, differences_;
};

}  // namespace adsweep::tuning
