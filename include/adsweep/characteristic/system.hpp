#pragma once

#include "adsweep/characteristic/equations.hpp"
#include "adsweep/characteristic/grid.hpp"

namespace adsweep::characteristic {

/// The state on one ingoing ray.
struct RayData {
  double tau = missing;
  double depth = missing;  ///< rho at the inner edge
  double mass = missing;   ///< M at the boundary, which is -(3/2) pi^4 tau eps
  std::vector<double> g;   ///< at rho = depth x, on the Grid of that size
};

/// The data as one row for adm::Stepper: g, and after it the mass and the depth.
spectral::Fields pack(const RayData& data);

/// The equations on a grid whose edge moves so that it needs no boundary condition. The edge falls
/// in along an outgoing ray until it is trapped, and then stays just inside the apparent horizon.
class System {
 public:
  /// The rows of the state last evaluated.
  enum Row { g_slope, p, log_h, mass_slope, mass, w, source, scratch, inverse_k, root, rows };

  explicit System(int points) : grid_(&Grid::of_size(points)), rows_(rows, points) {}

  /// Writes the rates at fixed x = rho/depth, in the layout of `state`. Allocates nothing.
  void evaluate(double tau, const spectral::Fields& state, double* rates);

  [[nodiscard]] const double* operator[](Row row) const { return rows_[row]; }
  [[nodiscard]] const Grid& grid() const { return *grid_; }

 private:
  const Grid* grid_;
  spectral::Fields rows_;
};

}  // namespace adsweep::characteristic
