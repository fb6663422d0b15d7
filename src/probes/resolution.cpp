#include "probes/resolution.hpp"

#include <algorithm>
#include <cmath>

namespace adsweep::probes {

Resolution resolution_at(double level) {
  /// The step has an error of the aim in the paper's profiles, and that falls as its eighth power.
  constexpr double first_aim = 1e-5, first_step = 0.55, order = 8;
  /// Six tips at this spacing interpolate well enough that most surfaces take one or two shots.
  constexpr double first_spacing = 0.15;
  constexpr double gain_per_level = 20;
  /// Past the level at which the aim reaches rounding, more work would gain nothing. The numbers
  /// then change only by this share of a level, which gives other rounding.
  constexpr double last_level = 6, later_share = 0.05;

  const double aim =
      first_aim *
      std::pow(gain_per_level, -std::min(level, std::lerp(last_level, level, later_share)));
  const double shrink = std::pow(aim / first_aim, 1 / order);
  // What lies beyond the cutoff goes as its square, and the excess as up to the fourth power of the
  // length.
  return {.aim = aim,
          .step = first_step * shrink,
          .cutoff = std::sqrt(aim),
          .residual = aim / 4,
          .spacing = first_spacing * std::sqrt(shrink)};
}

}  // namespace adsweep::probes
