#pragma once

#include "probes/search.hpp"

namespace adsweep::probes {

/// The surfaces of one kind in empty AdS. They are shot like any other, because those that extend
/// along the rapidity have no closed form, and so that the error of the steps cancels in an excess.
class Vacuum {
 public:
  Vacuum(Kind kind, const Resolution& resolution) : shooter_(empty_, kind, resolution) {}

  struct Surface {
    double area = missing, momentum = missing;
  };

  /// Missing if no surface is found. It is quickest near the ends of the last call. Besides the
  /// error of the steps, the area may err by the share `slack` of p l.
  Surface with_ends(double tau, double length, double slack = 0);

 private:
  Bulk empty_;
  Shooter shooter_;
  /// The last surface, scaled to end at tau = 1. Empty AdS has no scale, so it serves every time.
  Found last_;
};

}  // namespace adsweep::probes
