#pragma once

#include "adsweep/tuning/run.hpp"

namespace adsweep::tuning {

/// A curve in the (u, t) plane.
struct Curve {
  std::vector<double> u, t;
};

/// What a spacetime diagram shows of one evolution. u is the profile's own.
struct Diagram {
  std::vector<double> u, t, tau;
  std::vector<std::vector<double>> curvature;  ///< R_abcd R^abcd at [t][u]
  Curve apparent_horizon;                      ///< both branches, by rising u
  std::vector<Curve> outgoing_rays;
  Curve shot_back;  ///< the outgoing ray through the last apparent horizon
  Curve ingoing;    ///< from tau = 0 to the apparent horizon, where it gives s_i
  /// The functions of ds^2 = (-a^2 alpha^2 dt^2 + t^2 a^2 b^2 dy^2 + c^2 dx_perp^2)/u + d^2
  /// du^2/(4 u^2), in the profile's own u. `a` is at [u], and the others at [t][u].
  std::vector<double> a;
  std::vector<std::vector<double>> alpha, b, c, d;
};

Diagram draw_diagram(const profile::Profile& profile, const adm::Setup& setup);

}  // namespace adsweep::tuning
