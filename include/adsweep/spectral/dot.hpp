#pragma once

#include <span>

namespace adsweep::spectral {

/// The sum of a[i] b[i] over a.
double dot(std::span<const double> a, const double* b);

}  // namespace adsweep::spectral
