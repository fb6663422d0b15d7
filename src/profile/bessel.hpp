#pragma once

#include <vector>

#include "adsweep/profile/formula.hpp"

namespace adsweep::profile {

/// The first `count` Taylor coefficients around `at` of the Bessel function J, Y, I or K of a whole
/// order. They are not finite where the function has no real value.
std::vector<long double> bessel_series(Function function, int order, long double at, int count);

}  // namespace adsweep::profile
