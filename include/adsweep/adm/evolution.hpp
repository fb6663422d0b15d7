#pragma once

#include "adsweep/adm/stepper.hpp"
#include "adsweep/adm/system.hpp"
#include "adsweep/base/numbers.hpp"
#include "adsweep/profile/profile.hpp"

namespace adsweep::adm {

struct Setup {
  double u0 = missing;  ///< the cutoff, in the profile's own u
  Lapse lapse = Lapse::fourth;
  int intervals = 0;
  double crowding = missing;  ///< see spectral::Grid
  /// The paper's C: the grid's coordinate is u/(1 - C u). It needs C u0 < 1.
  double stretch = 0;
  double step_share = 1;  ///< of the longest step
  /// A factor on the first steps, which are short. 2 saves about eight steps, and at a step share
  /// of 1 leaves up to 1e-7 in eps.
  double ramp_factor = 1;
};

/// Converts the grid's coordinate u to the profile's own, which is u/(1 + stretch u).
template <class T>
T unstretched(T u, double stretch) {
  return u / (1 + stretch * u);
}

/// Throws InputError if the setup describes no grid.
spectral::Grid make_grid(const Setup& setup);

/// The state at t = 0.
spectral::Fields initial_data(const profile::Profile& profile, const spectral::Grid& grid,
                              double stretch);

/// How far the grid's polynomial strays from ln C0 between the points. It is infinite if the cutoff
/// lies past the profile's reach.
double initial_data_error(const profile::Profile& profile, const Setup& setup);

/// An ADM evolution, which advances one slice at a time. It does not judge its own accuracy.
class Evolution {
 public:
  /// Throws InputError if the setup is incomplete, or its cutoff lies past the profile's reach.
  Evolution(const profile::Profile& profile, const Setup& setup);
  Evolution(const Evolution&) = delete;
  Evolution& operator=(const Evolution&) = delete;

  /// Takes the longest step that is stable and accurate.
  void step();

  [[nodiscard]] double time() const { return t_; }
  /// The boundary's proper time, t b/c.
  [[nodiscard]] double proper_time() const;
  [[nodiscard]] const spectral::Grid& grid() const { return grid_; }
  [[nodiscard]] const spectral::Fields& state() const { return state_; }
  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] Point point(int j) const { return system_.point(t_, state_, j); }
  /// The last step as a share of the first slice's stable step. It collapses at a singularity.
  [[nodiscard]] double pace() const { return pace_; }

  /// Whether the steps have grown long enough to be worth sampling.
  [[nodiscard]] bool is_under_way() const { return t_ > first_stable_step_ / 8; }

 private:
  void leave_light_cone();
  [[nodiscard]] double stable_step() const;

  Lapse lapse_;
  double step_share_;
  double ramp_factor_;
  spectral::Grid grid_;
  spectral::Fields state_;
  System system_;
  Stepper stepper_;
  std::vector<double> inverse_spacing_;  ///< of the points, in the tortoise coordinate
  double first_stable_step_ = 0;
  double t_ = 0;
  double pace_ = 1;
};

}  // namespace adsweep::adm
