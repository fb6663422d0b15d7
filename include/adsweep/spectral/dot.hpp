#pragma once

#include <array>
#include <cstddef>
#include <numeric>
#include <span>

namespace adsweep::spectral {

/// The sum of a[i] b[i] over a. Several partial sums run side by side, which lets the compiler
/// vectorize the loop without changing its result.
inline double dot(std::span<const double> a, const double* b) {
  std::array<double, 8> sums{};
  std::size_t i = 0;
  for (; i + sums.size() <= a.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (; i < a.size(); ++i) sums[0] += a[i] * b[i];
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace adsweep::spectral
