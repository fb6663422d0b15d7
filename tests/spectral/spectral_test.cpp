#include <gtest/gtest.h>

#include <cmath>

#include "adsweep/spectral/differentiator.hpp"
#include "adsweep/spectral/simd.hpp"

namespace adsweep::spectral {
namespace {

struct Errors {
  double derivatives = 0;
  double tail = 0;
};

/// For sin(3u), sin(6u) and sin(9u).
Errors differentiate_sines(int intervals) {
  const Grid grid(intervals, 1.5, 2);
  Fields f(9, grid.points());
  for (int row = 0; row < 3; ++row) {
    for (int j = 0; j <= intervals; ++j) f[row][j] = std::sin(3 * (row + 1) * grid.u(j));
  }
  Differentiator differentiate(grid);
  differentiate(f[0], f[3], f[6]);
  double error = 0;
  for (int row = 0; row < 3; ++row) {
    const double k = 3 * (row + 1);
    for (int j = 0; j <= intervals; ++j) {
      error = std::max(error, std::abs(f[3 + row][j] / k - std::cos(k * grid.u(j))));
      if (j % intervals != 0)
        error = std::max(error, std::abs(f[6 + row][j] / (k * k) + f[row][j]));
    }
  }
  return {error, differentiate.tail()};
}

TEST(Differentiator, ConvergesSpectrallyOnEveryInstructionSet) {
  for (const std::string& set : instruction_sets()) {
    SCOPED_TRACE(set);
    use_instruction_set(set);
    EXPECT_GT(differentiate_sines(16).derivatives, 1e-3);
    EXPECT_LT(differentiate_sines(32).derivatives, 1e-5);
    for (const int intervals : {47, 48, 50})
      EXPECT_LT(differentiate_sines(intervals).derivatives, 1e-8);
  }
  use_instruction_set(instruction_sets().front());
}

TEST(Differentiator, TheTailTellsWhetherTheGridResolves) {
  EXPECT_GT(differentiate_sines(16).tail, 1e-3);
  EXPECT_LT(differentiate_sines(64).tail, 1e-14);
}

TEST(Grid, InterpolatesAndReadsTheBoundary) {
  const Grid grid(64, 2, 6);
  std::vector<double> f(grid.points());
  for (int j = 0; j < grid.points(); ++j) f[j] = std::exp(2 * grid.u(j));
  EXPECT_NEAR(grid.interpolate(f.data(), grid.locate(0.25)), std::exp(3), 1e-12);
  EXPECT_NEAR(grid.at_boundary(f.data()).first, 2, 1e-11);
  EXPECT_NEAR(grid.at_boundary(f.data()).second, 4, 1e-8);
}

}  // namespace
}  // namespace adsweep::spectral
