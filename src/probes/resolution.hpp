#pragma once

namespace adsweep::probes {

/// Every number that discretizes or truncates the search for a surface.
struct Resolution {
  double step;      ///< of the arc length, at the tip of a geodesic
  double cutoff;    ///< the rho at which a shot ends, as a share of the rho of its tip
  double residual;  ///< by how much a surface's length and time may miss those asked, relatively
  double spacing;   ///< of ln tau between the tips at which a family of surfaces is surveyed
};

/// The resolution at a level of refinement, counted from 0. Level 0 aims at a relative error of the
/// excess well below the tolerance, and each further level gains about a factor of ten.
Resolution resolution_at(int level, double tolerance);

}  // namespace adsweep::probes
