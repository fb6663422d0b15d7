#pragma once

#include <vector>

#include "adsweep/adm/evolution.hpp"

namespace adsweep::adm {

/// The stress tensor of the plasma, in units of eps(0). The longitudinal pressure follows from the
/// vanishing trace.
struct StressTensor {
  double energy_density = missing;
  double transverse_pressure = missing;
};

/// Reads the stress tensor from derivatives at u = 0, by the paper's formulas.
/// tools/derive_boundary.py derives them.
StressTensor boundary_stress_tensor(const Evolution& evolution);

/// Each constraint's largest residual, over the largest sum of the sizes of its terms.
struct Constraints {
  double hamiltonian = 0;
  double momentum = 0;
};

/// Reads the current slice of an evolution, which must outlive it.
class Observer {
 public:
  explicit Observer(const Evolution& evolution);

  /// Reads the stress tensor in a second way, from how the Weyl tensor vanishes towards the
  /// boundary. It uses first derivatives only, but is biased while a pulse narrower than its window
  /// passes.
  [[nodiscard]] StressTensor bulk_stress_tensor() const;
  Constraints constraints();
  /// Writes R_abcd R^abcd at each grid point into `values`.
  void curvature(double* values);

 private:
  void differentiate_extrinsic_curvature();

  const Evolution* evolution_;
  spectral::Differentiator differentiate_;
  spectral::Fields derivatives_;
  std::vector<double> extrapolation_;  ///< weights of the points 1, 2, ...
};

}  // namespace adsweep::adm
