#pragma once

#include <string_view>

#include "adsweep/base/numbers.hpp"

namespace adsweep::hydro {

/// Below this w the sum of the gradient series is not known.
inline constexpr double least_attractor_w = 0.2;

/// The anisotropy on the attractor, which is the Borel sum of the gradient series along the real
/// axis. It is missing below least_attractor_w.
Estimate attractor(double w);

/// Stands for the attractor in f_of_w and in a Criterion: all orders, summed.
inline constexpr int attractor_order = std::numeric_limits<int>::max();

/// Reads an order of hydrodynamics, which is a whole number or "attractor". Throws InputError.
int parse_order(std::string_view text);

}  // namespace adsweep::hydro
