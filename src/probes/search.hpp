#pragma once

#include "probes/shot.hpp"

namespace adsweep::probes {

/// A surface of about the wanted length, and how it changes with the depth of its tip.
struct Found {
  Shot shot;              ///< if its fate is not `arrived`, no tip on the ray gives the length
  double miss = missing;  ///< ln of its length over the wanted one
  /// The derivatives of the miss and of the boundary's tau by ln rho of the tip.
  double miss_slope = 1, tau_slope = 0;

  [[nodiscard]] bool exists() const { return shot.fate == Fate::arrived; }
  /// The tip and the time of the surface that does not miss, to first order.
  [[nodiscard]] double log_rho() const { return shot.tip.log_rho - miss / miss_slope; }
  [[nodiscard]] double tau() const { return shot.tau - tau_slope * miss / miss_slope; }
};

struct Target {
  double length = missing;
  double residual = missing;  ///< the miss that will do
  double latest = infinity;   ///< a surface that ends after this is of no use, and counts as late
};

/// Finds the ln rho of the tip for which `shoot` gives the wanted length, by secants within a
/// bracket, starting from the slopes of `near`. A shot that is lost counts as too deep. The length
/// grows as the logarithm of the distance from a limiting depth, so for a long surface rounding may
/// leave a larger miss than was asked.
Found find_depth(const std::function<Shot(double)>& shoot, double guess, const Found& near,
                 const Target& target);

/// The same for a tip on the ray of `guess`.
Found find_tip(Shooter& shooter, const Tip& guess, const Found& near, const Target& target);

}  // namespace adsweep::probes
