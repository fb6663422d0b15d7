#pragma once

#include <array>
#include <vector>

#include "adsweep/characteristic/evolution.hpp"

namespace adsweep::characteristic {

/// The spacetime that an evolution has covered, as a function of (tau, rho). It keeps the Chebyshev
/// series of each ray, and interpolates them in tau at fixed x, where they are smoothest.
class Bulk {
 public:
  /// To be called on the first ray and after each step.
  void record(const Evolution& evolution);

  [[nodiscard]] double first_tau() const;
  [[nodiscard]] double last_tau() const;

  /// rho at the inner edge. It is missing outside the times recorded.
  [[nodiscard]] double depth(double tau) const;

  /// M, g and H = ln(h)/rho^5 of equations.hpp.
  struct Functions {
    Local mass, g, focusing;
  };
  /// All are missing outside the times recorded, and past the edge. It allocates nothing.
  [[nodiscard]] Functions at(double tau, double rho) const;

  /// The state on one ray. Throws InputError outside the times recorded.
  [[nodiscard]] RayData ray(double tau) const;

 private:
  /// M, g/x, H and rho/x, or one Chebyshev coefficient of each.
  using Values = std::array<double, 4>;
  /// The rays of one kind of grid. The ray of the change-over is in both stretches.
  struct Stretch {
    std::vector<double> times;
    std::vector<std::vector<Values>> series;
  };
  struct Slice;

  [[nodiscard]] bool interpolate_ray(double tau, Slice& slice) const;

  Stretch moving_, linear_;
  RayData last_moving_;
};

}  // namespace adsweep::characteristic
