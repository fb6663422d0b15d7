#pragma once

#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// Every number that discretizes or truncates a run. Whatever two runs share escapes their
/// difference, so each of these changes from one level to the next.
struct Resolution {
  double level;     ///< it sets each ADM grid and each count of rays, through refined_size
  double adm_step;  ///< in units of the usual longest step
  double ray_step;  ///< the same for the characteristic run
  /// A factor between 0.8 and 1, which moves places without making a run finer: the cutoff's
  /// margin, the time of the hand-over, the knee of the first ray's coordinate, and that ray's end.
  double shift;
  /// What the data on the first ray may miss of B. It sets the degree of a fit, and the grid of a
  /// state that is given on a ray.
  double misfit;
  double points_per_degree;  ///< of the characteristic grid, whose equations are not linear
  double negligible;         ///< see characteristic::Resolution
  /// A run goes on by this much in w after its series ends. Light that is followed back from there
  /// closes in on the event horizon by exp(3 pi) for each unit, and the transient leaves s_f
  /// faster.
  double run_on_w;
};

/// Level 0 is the coarsest that is of use, and each unit gains one to two digits. The tolerance
/// plays no part: it only says where to stop.
Resolution resolution_at(double level);

/// The size of a grid so many levels after `first`: 48, 56, 64, 80, 96, 112, 128, 160, ...
int refined_size(int first, double levels);

/// A smaller gain than this is within the scatter of rounding.
inline constexpr double least_gain = 1.5;
/// Each pair has other rounding, so a few more may still do better.
inline constexpr int patience = 3;
/// Above this error, a narrow feature may need several levels to be resolved at all.
inline constexpr double far_error = 1e-3;

/// What to tell the user when the loop has given up.
inline constexpr const char* rounding_advice =
    "finer grids no longer help, as rounding dominates; try a larger tolerance";

/// What a pair of runs shows, and the largest relative error of that.
template <class Values>
struct Measured {
  Values values{};
  double error = infinity;

  /// The finer pair is preferred at the same error.
  friend Measured better_of(Measured earlier, Measured later) {
    return later.error <= earlier.error ? std::move(later) : std::move(earlier);
  }
};

/// The one refinement loop. It returns the best of what its pairs have shown, once that is enough,
/// once it gives up, or once a budget of the runner has run out.
///
///     run_at(Resolution)      gives an optional run, discretized by its argument alone
///     compare(fine, coarse)   gives a Measured, or another type with an `error` and a better_of
///     is_enough(that)         holds it against the tolerance
///
/// With e the error of the latest pair of runs, and e* the least of those before,
///
///     the level has paid       if  e < e*/least_gain,
///     the next level is 2 on   if  it gave no run, or e > far_error; else it is 1 on,
///     the loop gives up        after `patience` levels in a row that have not paid,
///                              or twice as many while e* > far_error.
///
/// No tolerance enters this rule. So a tighter one sees the same pairs and more.
auto refine(const TrialRunner& runner, const auto& run_at, const auto& compare,
            const auto& is_enough) {
  decltype(run_at(Resolution{})) coarse;
  decltype(compare(*coarse, *coarse)) best;
  double level = runner.settings().first_level;
  double least_error = infinity;
  int idle = 0;
  while (idle < (least_error > far_error ? 2 : 1) * patience && runner.exhausted().empty()) {
    auto fine = run_at(resolution_at(level++));
    if (fine && !coarse) {
      coarse = std::move(fine);
      continue;
    }
    auto found = fine ? compare(*fine, *coarse) : decltype(best){};
    idle = found.error < least_error / least_gain ? 0 : idle + 1;
    least_error = std::fmin(least_error, found.error);
    if (!(found.error <= far_error)) ++level;
    if (!fine) continue;
    best = better_of(std::move(best), std::move(found));
    if (is_enough(best)) break;
    coarse = std::move(fine);
  }
  return best;
}

}  // namespace adsweep::tuning
