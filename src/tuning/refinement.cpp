#include "tuning/refinement.hpp"

#include <bit>
#include <cmath>

#include "adsweep/spectral/grid.hpp"

namespace adsweep::tuning {
namespace {

/// spectral::fast_size has this many sizes to an octave.
constexpr int sizes_per_octave = 8;

}  // namespace

Resolution resolution_at(double level) {
  // Multiples of the golden section spread evenly over [0, 1), and no two in a row lie close.
  const double scatter = std::fmod(0.382 * level, 1);
  // Each level gains about as much in the fit as in the ADM run.
  const double misfit = 1e-11 * std::pow(0.06, level);
  return {
      // Two sizes apart: closer grids share too much of their error, and can agree on a wrong
      // value.
      .growth = std::exp2(2 * level / sizes_per_octave),
      // At high entropy the step rules the error of ADM, so it falls faster than the grid's
      // spacing.
      .adm_step = 0.64 / (1 + 0.11 * level),
      // From level 4 on, its error is below rounding.
      .ray_step = 1.5 * std::pow(0.83, level),
      .shift = 1 - 0.2 * scatter,
      .misfit = misfit,
      .points_per_degree = 1.3 + 0.04 * level,
      // An evolution adds rounding of about 2e-15. A grid that kept it would never shrink.
      .negligible = misfit / 10 + 2e-15 * (1 + scatter),
      // At level 0 this leaves 2e-7 in the last s_eh of the series, and each level gains a
      // factor 7.
      .run_on_w = 0.9 + 0.2 * level,
  };
}

int next_intervals(double wanted) {
  const int size = spectral::fast_size(wanted);
  const int unit =
      2 * static_cast<int>(std::bit_floor(static_cast<unsigned>(size))) / sizes_per_octave;
  return (size + unit - 1) / unit * unit;
}

int refined_intervals(int first, const Resolution& resolution) {
  for (long sizes = std::lround(sizes_per_octave * std::log2(resolution.growth)); sizes > 0;
       --sizes) {
    first = spectral::fast_size(first + 1);
  }
  return first;
}

bool Progress::gives_up() const { return idle_ >= (least_error_ > far_error ? 2 : 1) * patience; }

void Progress::note(double error) {
  idle_ = error < least_error_ / least_gain ? 0 : idle_ + 1;
  least_error_ = std::fmin(least_error_, error);
  level_ += error <= far_error ? 1 : 2;
}

}  // namespace adsweep::tuning
