#include "forecast.hpp"

#include <algorithm>

#include "adsweep/base/numbers.hpp"

namespace adsweep::dispatch {
namespace {

/// At this relative standard error a forecast is very likely right to a factor of two.
constexpr double largest_error = 0.25;
/// The forecast is withdrawn if no task has ended for this many times the longest task so far, plus
/// a second. The tasks under way are then unlike those that were timed.
constexpr double overrun = 3;

}  // namespace

void Forecast::expect(std::size_t group, double cost) {
  if (group >= groups_.size()) groups_.resize(group + 1);
  ++groups_[group].left;
  groups_[group].cost_left += cost;
}

void Forecast::finish(std::size_t group, double cost, double seconds, double now) {
  Group& own = groups_.at(group);
  --own.left;
  ++own.done;
  own.cost_left -= cost;
  own.sum += seconds / cost;
  own.sum_of_squares += square(seconds / cost);
  longest_ = std::max(longest_, seconds);
  last_end_ = now;
}

double Forecast::seconds_left(double now) const {
  double seconds = 0, variance = 0, tasks = 0;
  for (const Group& group : groups_) {
    if (group.left == 0) continue;
    if (group.done < least_samples) return missing;
    const auto done = static_cast<double>(group.done);
    const auto left = static_cast<double>(group.left);
    const double rate = group.sum / done;
    const double spread = std::max(0.0, group.sum_of_squares - done * square(rate)) / (done - 1);
    seconds += rate * group.cost_left;
    // The rate is uncertain, and so is the mean of the tasks that are left.
    variance += square(group.cost_left) * spread * (1 / done + 1 / left);
    tasks += left;
  }
  if (tasks == 0) return 0;
  if (variance > square(largest_error * seconds) || now - last_end_ > overrun * longest_ + 1) {
    return missing;
  }
  return seconds / std::min<double>(workers_, tasks);
}

}  // namespace adsweep::dispatch
