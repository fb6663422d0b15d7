#pragma once

#include <optional>
#include <utility>

#include "tuning/resolution.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// The rule of the refinement loop. With e the error of the latest pair of runs, and e* the least
/// of those before,
///
///     the level has paid       if  e < e*/least_gain,
///     the next level is 2 on   if  it gave no run, or e > far_error; else it is 1 on,
///     the loop gives up        after `patience` levels in a row that have not paid,
///                              or twice as many while e* > far_error.
///
/// No tolerance enters. So a tighter one sees the same pairs and more, and gives no wider bars.
class Progress {
 public:
  /// Less than this is within the scatter of rounding.
  static constexpr double least_gain = 1.5;
  /// Each pair has other rounding, so a few more may still do better.
  static constexpr int patience = 3;
  /// Above this, a narrow feature may need several levels to be resolved at all.
  static constexpr double far_error = 1e-3;

  explicit Progress(double first_level) : level_(first_level) {}

  [[nodiscard]] double level() const { return level_; }
  [[nodiscard]] bool gives_up() const;
  void note_first_run() { ++level_; }
  /// A level without a run has an infinite error.
  void note(double error);

 private:
  double level_;
  double least_error_ = infinity;
  int idle_ = 0;
};

/// What to tell the user when the loop has given up.
inline constexpr const char* rounding_advice =
    "finer grids no longer help, as rounding dominates; try a larger tolerance";

/// What a pair of runs shows, and the largest relative error of that.
template <class Values>
struct Measured {
  Values values{};
  double error = infinity;
};

/// The finer pair is preferred at the same error.
template <class Values>
Measured<Values> better_of(Measured<Values> earlier, Measured<Values> later) {
  return later.error <= earlier.error ? std::move(later) : std::move(earlier);
}

/// The one refinement loop. It returns the best of what its pairs have shown, once that is enough,
/// once Progress gives up, or once a budget of the runner has run out.
///
///     run_at(Resolution)      gives an optional run, and takes all that discretizes from its
///     argument compare(fine, coarse)   gives a Measured, or another type with an `error` and a
///     better_of is_enough(that)         holds it against the tolerance
auto refine(const TrialRunner& runner, const auto& run_at, const auto& compare,
            const auto& is_enough) {
  decltype(run_at(Resolution{})) coarse;
  decltype(compare(*coarse, *coarse)) best;
  Progress progress(runner.settings().first_level);
  while (!progress.gives_up() && runner.exhausted().empty()) {
    auto fine = run_at(resolution_at(progress.level()));
    if (!fine) {
      progress.note(infinity);
      continue;
    }
    if (coarse) {
      auto found = compare(*fine, *coarse);
      progress.note(found.error);
      best = better_of(std::move(best), std::move(found));
      if (is_enough(best)) break;
    } else {
      progress.note_first_run();
    }
    coarse = std::move(fine);
  }
  return best;
}

}  // namespace adsweep::tuning
