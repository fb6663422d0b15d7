#pragma once

#include <span>

namespace adsweep::spectral {

/// The sum of a[i] b[i] over a.
double dot(std::span<const double> a, const double* b);

/// The polynomial through the values f at the rising nodes, at x, by the barycentric formula with
/// these weights.
double barycentric(std::span<const double> nodes, const double* weights, const double* f, double x);

}  // namespace adsweep::spectral
