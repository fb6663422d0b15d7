#pragma once

namespace adsweep::probes {

/// Every number that discretizes or truncates the search for a surface.
struct Resolution {
  double aim;       ///< the relative error of the excess that the other numbers are to leave
  double step;      ///< of the arc length, at the tip of a geodesic
  double cutoff;    ///< the rho at which a shot ends, as a share of the rho of its tip
  double residual;  ///< by how much a surface's length and time may miss those asked, relatively
  double spacing;   ///< of ln tau between the tips at which a family of surfaces is surveyed
};

/// Level 0 suffices for the default tolerance, and each unit gains about what one of the runs does.
Resolution resolution_at(double level);

}  // namespace adsweep::probes
