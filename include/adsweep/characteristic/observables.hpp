#pragma once

#include "adsweep/characteristic/evolution.hpp"
#include "adsweep/hydro/time_series.hpp"

namespace adsweep::characteristic {

/// The current ray of an evolution, with the derivatives by tau that the evolution does not need.
/// It is valid until the next step.
class Observer {
 public:
  explicit Observer(const Evolution& evolution);

  /// The functions and their derivatives at 0 < rho <= depth.
  [[nodiscard]] Point point(double rho) const;
  /// The stress tensor and the apparent horizon, without errors. This method has only one
  /// constraint, so both `hamiltonian` and `momentum` hold its largest value on the ray.
  [[nodiscard]] hydro::Sample sample() const;

  /// The rows of p, log_h, mass and w, each followed by its slope and its rate.
  enum Row { p = 0, log_h = 3, mass = 6, w = 9, rows = 12 };
  [[nodiscard]] const double* values(Row row) const { return rows_[row]; }
  [[nodiscard]] const double* rates(Row row) const { return rows_[row + 2]; }

 private:
  [[nodiscard]] Point gather(double rho, const auto& read) const;

  const Evolution* evolution_;
  spectral::Fields rows_;
};

/// The stress tensor on the current ray. It is much quicker than Observer::sample.
hydro::Sample boundary_sample(const Evolution& evolution);

/// rho of the apparent horizon on the current ray; missing if the edge does not reach it.
double apparent_horizon(const Evolution& evolution);

}  // namespace adsweep::characteristic
