#include "probes/resolution.hpp"

#include <algorithm>
#include <cmath>

namespace adsweep::probes {

Resolution resolution_at(int level, double tolerance) {
  /// The relative error of the excess at which level 0 aims: a share of the tolerance, and never so
  /// large that the steps leave the range in which their error falls as the eighth power.
  constexpr double tolerance_share = 0.03, coarsest_aim = 3e-6;
  /// The step that has an error of coarsest_aim, in the paper's profiles.
  constexpr double coarsest_step = 0.4;
  constexpr double coarsest_spacing = 0.15;
  /// A shot's ends cannot be placed more finely than its rounding.
  constexpr double least_residual = 1e-14;

  const double aim = std::min(tolerance_share * tolerance, coarsest_aim) * std::pow(10, -level);
  const double shrink = std::pow(aim / coarsest_aim, 1.0 / 8);
  // What lies beyond the cutoff goes as its square, and the excess as up to the fourth power of the
  // length.
  return {.step = coarsest_step * shrink,
          .cutoff = std::sqrt(aim),
          .residual = aim / 4 + least_residual,
          .spacing = coarsest_spacing * std::sqrt(shrink)};
}

}  // namespace adsweep::probes
