#include "tuning/refinement.hpp"

#include <cmath>

#include "adsweep/spectral/grid.hpp"

namespace adsweep::tuning {

Resolution resolution_at(double level) {
  // Multiples of the golden section spread evenly over [0, 1), and no two in a row lie close.
  const double scatter = std::fmod(0.382 * level, 1);
  // Each level gains about as much in the fit as in the ADM run.
  const double misfit = 2e-12 * std::pow(0.1, level);
  return {
      .level = level,
      // The step rules the error of most ADM runs, and costs less than a finer grid.
      .adm_step = 0.5 / (1 + 0.14 * level),
      // Levels with closer steps share their error. From level 4 on, that is below rounding.
      .ray_step = 1.5 * std::pow(0.83, level),
      .shift = 1 - 0.2 * scatter,
      .misfit = misfit,
      .points_per_degree = 1.3 + 0.04 * level,
      // The evolution adds its own rounding to this, and the last term varies that sum.
      .negligible = misfit / 10 + 1e-16 * (1 + scatter),
      // Level 0 leaves 2e-7 in the last s_eh of the series, and each level gains a factor 7.
      .run_on_w = 0.9 + 0.2 * level,
  };
}

int refined_size(int first, double levels) {
  // A level is two sizes: closer grids share too much of their error, and can agree on a wrong
  // value.
  for (long i = 0; i < std::lround(2 * levels); ++i) first = spectral::fast_size(first + 1);
  return first;
}

}  // namespace adsweep::tuning
