#pragma once

#include <functional>

#include "adsweep/spectral/fields.hpp"

namespace adsweep::adm {

/// An explicit eighth-order Runge-Kutta method on vectorized loops. A step allocates nothing.
class Stepper {
 public:
  /// Writes the rates at a time and a state, in the layout of the state.
  using Equations = std::function<void(double, const spectral::Fields&, double*)>;
  static constexpr int evaluations_per_step = 12;

  Stepper(Equations equations, const spectral::Fields& shape);

  /// Evaluates the equations at a state from which steps will follow.
  void start(double t, const spectral::Fields& state);
  /// Advances the state, and evaluates the equations there last of all.
  void step(double t, double dt, spectral::Fields& state);
  /// The rates at the current state.
  [[nodiscard]] const double* rates() const { return stages_[0]; }

 private:
  Equations equations_;
  spectral::Fields trial_;
  spectral::Fields stages_;
};

}  // namespace adsweep::adm
