#pragma once

#include <functional>
#include <optional>

#include "adsweep/characteristic/evolution.hpp"
#include "tuning/errors/assessment.hpp"

namespace adsweep::tuning {

/// A number in [0, 1) for each rung, which is far from those of the rungs around it.
double scattered(int rung);

/// The resolution of the characteristic run on a rung of the ladder, counted from 0, whose data
/// have this misfit. No two rungs share a step.
characteristic::Resolution resolution_on(int rung, double misfit);

/// What to tell the user when the ladder is stuck.
inline constexpr const char* rounding_advice =
    "finer grids no longer help, as rounding dominates; try a larger tolerance";

/// Compares each continuation that it is given with the one before, and keeps the best of what the
/// pairs show. The rungs never depend on the tolerance, which only says where to stop. So a tighter
/// tolerance sees the same pairs and more, and its error bars are no wider.
class Ladder {
 public:
  Ladder(const TimeGrid& grid, double tolerance) : grid_(grid), tolerance_(tolerance) {}

  /// Returns whether the best series now comes from this continuation.
  bool add(Continuation finer);
  /// For a rung that gave no continuation.
  void skip() { ++idle_; }

  [[nodiscard]] const Assessment& best() const { return best_; }
  /// Whether each column meets the tolerance, or does not exist.
  [[nodiscard]] bool meets_tolerance() const;
  /// Whether several rungs in a row have brought nothing, so that rounding or the lapse is the
  /// limit.
  [[nodiscard]] bool is_stuck() const;
  /// The Assessment::difference of the last pair, if that could be compared.
  [[nodiscard]] std::optional<double> last_difference() const { return last_difference_; }
  /// Whether the next rung should be coarser. Where only rounding is left, a finer grid adds to it,
  /// so the rungs go down and up in turn.
  [[nodiscard]] bool should_step_down() const;

 private:
  TimeGrid grid_;
  double tolerance_;
  std::optional<Continuation> last_;
  Assessment best_;
  std::optional<double> last_difference_;
  double least_difference_ = infinity;
  double last_misfit_ = infinity;  ///< the larger of the last pair
  int idle_ = 0;
};

}  // namespace adsweep::tuning
