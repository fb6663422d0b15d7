#pragma once

#include <cstddef>
#include <vector>

namespace adsweep::dispatch {

/// Foretells the time that a run still needs, or says that it cannot.
///
/// Predicted costs compare well only within a group of like tasks. So each group g has its own rate
/// r_g, the mean of seconds/cost over its finished tasks, and with C_g the cost that it has left,
///
///   time = sum_g r_g C_g / min(workers, tasks left).
///
/// There is no forecast while a group with work left has too few finished tasks, while the standard
/// error of that sum is large, or while the tasks under way take far longer than any before.
class Forecast {
 public:
  /// The fewest finished tasks that give a group a rate.
  static constexpr std::size_t least_samples = 4;

  explicit Forecast(int workers) : workers_(workers) {}

  /// Adds a task that is to be done. Groups are numbered from 0.
  void expect(std::size_t group, double cost);
  /// Such a task took `seconds`, and ended at the time `now`.
  void finish(std::size_t group, double cost, double seconds, double now);
  /// Missing if there is no forecast.
  [[nodiscard]] double seconds_left(double now) const;

 private:
  struct Group {
    std::size_t left = 0, done = 0;
    double cost_left = 0;
    double sum = 0, sum_of_squares = 0;  ///< of seconds/cost
  };

  int workers_;
  std::vector<Group> groups_;
  double longest_ = 0, last_end_ = 0;
};

}  // namespace adsweep::dispatch
