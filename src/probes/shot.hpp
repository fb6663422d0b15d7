#pragma once

/// One extremal surface, followed from its tip to the boundary.
///
/// The surface extends along m transverse directions and j of rapidity, and n = 1 + m + j. Its ends
/// are apart in a coordinate x whose metric is G/rho^2, with G = e^P or t^2 e^(-2P). Its area is
///
///     A = integral of W rho^-n sqrt(h (-(1 - U) dtau^2 - 2 dtau drho) + G dx^2),
///
/// with W = t^j e^delta and delta = (m/2 - j) P. The area is counted for each unit of the
/// coordinates along which the surface extends.

#include <vector>

#include "adsweep/adm/stepper.hpp"
#include "adsweep/probes/points.hpp"
#include "probes/bulk.hpp"
#include "probes/resolution.hpp"

namespace adsweep::probes {

/// The turning point of a surface, about which it is symmetric.
struct Tip {
  double tau = missing, log_rho = missing;
};

enum class Fate {
  arrived,   ///< at the boundary
  early,     ///< it left the bulk through the first ray
  late,      ///< it left through the last ray
  deep,      ///< it left through the inner edge
  endless,   ///< it stays at its limiting depth for longer than rounding can tell
  multiple,  ///< of a search only: several tips on one ray give the length
};

struct Shot {
  Tip tip;
  Fate fate = Fate::endless;
  double tau = missing, length = missing;  ///< where it ends on the boundary
  double area = missing;                   ///< renormalised
  double momentum = missing;               ///< p = W sqrt(G)/rho^n at the tip, which is dA/dl
  /// The area less that of the same surface in the metric of empty AdS. This is the excess to first
  /// order in the deformation, and unlike a difference of areas it loses nothing to rounding.
  double first_order_excess = missing;
  double deformation = missing;  ///< the largest |U| + |ln h| + |P| on the surface
};

/// Follows surfaces of one kind. The steps depend smoothly on the tip, so that their error cancels
/// between a surface and its counterpart in empty AdS.
class Shooter {
 public:
  Shooter(const Bulk& bulk, Kind kind, const Resolution& resolution);
  Shooter(const Shooter&) = delete;
  Shooter& operator=(const Shooter&) = delete;

  /// Appends the place after each step to `path`, if there is one.
  Shot shoot(const Tip& tip, std::vector<PathPoint>* path = nullptr);

  [[nodiscard]] const KindInfo& kind() const { return *kind_; }

 private:
  void evaluate(const double* state, double* rates);
  void renormalise();

  const Bulk* bulk_;
  const KindInfo* kind_;
  Resolution resolution_;
  Shot shot_;
  double tip_rho_ = missing;
  spectral::Fields state_;
  adm::Stepper stepper_;
};

/// The distance between the ends in the boundary's flat metric.
double proper_length(const KindInfo& kind, double tau, double length);

}  // namespace adsweep::probes
