#include "tuning/errors/time_grid.hpp"

namespace adsweep::tuning {

std::vector<double> TimeGrid::between(double first, double last) const {
  std::vector<double> times;
  for (int k = 0; at(k) <= last; ++k) {
    if (at(k) >= first) times.push_back(at(k));
  }
  return times;
}

TimeGrid time_grid(const profile::Profile& profile) {
  constexpr double longest_scale = 0.25;  // the early-time series converges about this far
  return {0, std::fmin(longest_scale, std::sqrt(profile.u0_fg()) / 2)};
}

}  // namespace adsweep::tuning
