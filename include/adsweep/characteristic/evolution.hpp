#pragma once

#include <optional>

#include "adsweep/adm/stepper.hpp"
#include "adsweep/characteristic/system.hpp"

namespace adsweep::characteristic {

struct Resolution {
  double step_share = 1;  ///< of the longest step
  /// The grid shrinks whenever the Chebyshev coefficients of depth^3 g that it would lose are below
  /// this, or are rounding. If its last coefficients rise again, it grows back, up to its first
  /// size. With 0 it keeps its size.
  double negligible = 0;
  double behind = 0;  ///< see System
};

/// A characteristic evolution, which advances one ingoing ray at a time. It does not judge its own
/// accuracy. A moving grid changes over to a linear one, which costs less, as soon as that holds
/// the state as well.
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
  [[nodiscard]] bool is_moving() const { return state_.rows() > 1; }
  /// drho/dtau at the j-th point of the grid.
  [[nodiscard]] double radius_rate(int j) const {
    return is_moving() ? rates()[state_.stride() + j] : grid().x()[j] * depth_rate();
  }
  /// rho at 0 <= x <= 1, and the inverse of that.
  [[nodiscard]] double radius(double x) const;
  [[nodiscard]] double locate(double rho) const;
  /// It has a meaning only while the grid is a moving one.
  [[nodiscard]] OutgoingLabel label() const;
  [[nodiscard]] RayData data() const;
  /// The cost so far, as grid points times evaluations of the equations.
  [[nodiscard]] double work() const { return work_; }

 private:
  void start(const RayData& data, const OutgoingLabel& label);
  void adapt_size();
  void try_linear_grid();
  [[nodiscard]] double longest_step() const;

  Resolution resolution_;
  int most_points_;
  double tau_;
  spectral::Fields state_;
  System system_;
  std::optional<adm::Stepper> stepper_;
  int steps_ = 0;
  double last_try_ = 0;  ///< the tau of the last try_linear_grid
  double work_ = 0;
};

}  // namespace adsweep::characteristic
