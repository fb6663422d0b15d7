#pragma once

#include <optional>

#include "adsweep/adm/stepper.hpp"
#include "adsweep/characteristic/system.hpp"

namespace adsweep::characteristic {

struct Resolution {
  double step_share = 1;  ///< of the longest step
  /// The grid shrinks whenever the Chebyshev coefficients of depth^3 g that it would lose are below
  /// this. If its last coefficients rise again, it grows back, up to its first size.
  double negligible = 0;
};

/// A characteristic evolution, which advances one ingoing ray at a time. It does not judge its own
/// accuracy.
class Evolution {
 public:
  /// Throws InputError unless tau, the depth and the step share are positive.
  Evolution(const RayData& data, const Resolution& resolution);
  Evolution(const Evolution&) = delete;
  Evolution& operator=(const Evolution&) = delete;

  /// Takes the longest step that is stable and accurate, but none past `until`.
  void step(double until = infinity);

  [[nodiscard]] double time() const { return tau_; }
  [[nodiscard]] const Grid& grid() const { return system_.grid(); }
  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] const spectral::Fields& state() const { return state_; }
  [[nodiscard]] const double* rates() const { return stepper_->rates(); }
  [[nodiscard]] double depth() const { return state_[0][grid().points() + 1]; }
  [[nodiscard]] double depth_rate() const { return rates()[grid().points() + 1]; }
  [[nodiscard]] RayData data() const;
  /// The cost so far, as grid points times evaluations of the equations.
  [[nodiscard]] double work() const { return work_; }

 private:
  void start(const RayData& data);
  void adapt_grid();
  [[nodiscard]] double longest_step() const;

  Resolution resolution_;
  int most_points_;
  double tau_;
  spectral::Fields state_;
  System system_;
  std::optional<adm::Stepper> stepper_;
  int steps_ = 0;
  double work_ = 0;
};

}  // namespace adsweep::characteristic
