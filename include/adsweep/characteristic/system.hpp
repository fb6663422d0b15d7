#pragma once

#include "adsweep/characteristic/equations.hpp"
#include "adsweep/characteristic/grid.hpp"

namespace adsweep::characteristic {

/// The state on one ingoing ray, at the points x of the Grid of its size.
///
/// On a linear grid, rho = depth x. On a moving grid, rho is any rising function of x, and outgoing
/// light moves in x at a speed that is linear in x. A pulse that is thin in rho then stays as wide
/// in x as it began.
struct RayData {
  double tau = missing;
  double depth = missing;  ///< rho at the inner edge
  double mass = missing;   ///< M at the boundary, which is -(3/2) pi^4 tau eps
  std::vector<double> g;
  std::vector<double> rho{};  ///< from 0 to the depth on a moving grid, and empty on a linear one
};

/// The x at which the ray is at 0 <= rho <= depth.
double locate(const RayData& data, double rho);

/// The same state on the linear grid of the same size.
RayData on_linear_grid(const RayData& data);

/// The data as rows for adm::Stepper. The first holds g, and after it the mass and the depth. A
/// moving grid has a second, with rho, and after it the two numbers of an OutgoingLabel.
spectral::Fields pack(const RayData& data);

/// On a moving grid, the outgoing light at x was at offset + span x on the first ray.
struct OutgoingLabel {
  double offset = 0;
  double span = 1;
};

/// The equations on a grid whose edge moves so that it needs no boundary condition. The edge falls
/// in along an outgoing ray until it is trapped, and then stays just inside the apparent horizon.
class System {
 public:
  /// The rows of the state last evaluated. g_slope and the jacobian are dg/dx and drho/dx, and
  /// focusing is H = ln(h)/rho^5.
  enum Row {
    g_slope,
    p,
    log_h,
    mass_slope,
    mass,
    w,
    source,
    scratch,
    inverse_k,
    root,
    radius,
    jacobian,
    focusing,
    rows
  };

  /// The edge stays at least the share `behind` of the apparent horizon's rho further in.
  explicit System(int points, double behind = 0)
      : grid_(&Grid::of_size(points)), behind_(behind), rows_(rows, points) {}

  /// Writes the rates at fixed x, in the layout of `state`. Allocates nothing.
  void evaluate(double tau, const spectral::Fields& state, double* rates);

  [[nodiscard]] const double* operator[](Row row) const { return rows_[row]; }
  [[nodiscard]] const Grid& grid() const { return *grid_; }

 private:
  const Grid* grid_;
  double behind_;
  spectral::Fields rows_;
};

}  // namespace adsweep::characteristic
