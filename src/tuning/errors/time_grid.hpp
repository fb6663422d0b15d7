#pragma once

#include <vector>

#include "adsweep/profile/profile.hpp"

namespace adsweep::tuning {

/// Proper times even in ln(tau - start + scale): close early on, where eps moves fast, and wider
/// later. All of a task's series lie on one such grid, or on the same with its density doubled.
struct TimeGrid {
  double start;
  double scale;
  /// Points for each factor e. This many follow the transient near thermalization to 1e-12.
  double density = 128;

  [[nodiscard]] double at(int k) const { return start + scale * std::expm1(k / density); }
  /// Those from `first` to `last`.
  [[nodiscard]] std::vector<double> between(double first, double last) const;
};

TimeGrid time_grid(const profile::Profile& profile);

}  // namespace adsweep::tuning
