#include "adsweep/characteristic/grid.hpp"

#include <gtest/gtest.h>

#include "adsweep/base/numbers.hpp"

namespace adsweep::characteristic {
namespace {

std::vector<double> values_on(const Grid& grid, const auto& function) {
  std::vector<double> values;
  for (const double x : grid.x()) values.push_back(function(x));
  return values;
}

double largest_miss(const Grid& grid, Grid::Operator matrix, const auto& in, const auto& out) {
  std::vector<double> result(grid.points(), missing);
  grid.apply(matrix, values_on(grid, in).data(), result.data());
  double largest = 0;
  for (int j = 0; j < grid.points(); ++j) {
    const double miss = std::abs(result[j] - out(grid.x()[j]));
    largest = miss <= largest ? largest : miss;
  }
  return largest;
}

TEST(RayGrid, ASizeIsTheLeastThatIsLargeEnough) {
  EXPECT_EQ(grid_size(0), 16);
  EXPECT_EQ(grid_size(24), 24);
  EXPECT_EQ(grid_size(24.1), 32);
  EXPECT_EQ(grid_size(infinity), grid_sizes().back());
  for (const int size : grid_sizes()) EXPECT_EQ(size % spectral::simd_width, 0);
}

TEST(RayGrid, EverySizeDifferentiatesAndInvertsToRounding) {
  const auto f = [](double x) { return std::exp(x); };
  for (const int size : grid_sizes()) {
    SCOPED_TRACE(size);
    const Grid& grid = Grid::of_size(size);
    EXPECT_LT(largest_miss(grid, Grid::derivative, f, f), 2e-15 * size * size);
    for (const auto& inverse : {std::pair{Grid::inverse_1, 1.0},
                                {Grid::inverse_3_halves, 1.5},
                                {Grid::inverse_4, 4.0},
                                {Grid::inverse_5, 5.0}}) {
      const auto source = [&](double x) { return (x + inverse.second) * f(x); };
      EXPECT_LT(largest_miss(grid, inverse.first, source, f), 4e-15) << inverse.second;
    }
    for (const double x : {0.0, 1e-9, 0.37, 1.0}) {
      EXPECT_NEAR(grid.interpolate(values_on(grid, f).data(), x), f(x), 1e-14);
    }
  }
}

TEST(RayGrid, EachChebyshevPolynomialHasOneCoefficient) {
  const Grid& grid = Grid::of_size(24);
  for (int degree = 0; degree < grid.points(); ++degree) {
    const auto values =
        values_on(grid, [&](double x) { return std::cos(degree * std::acos(2 * x - 1)); });
    std::vector<double> coefficients(values.size());
    grid.apply(Grid::to_chebyshev, values.data(), coefficients.data());
    for (int k = 0; k < grid.points(); ++k) {
      EXPECT_NEAR(coefficients[k], k == degree ? 1 : 0, 1e-13) << degree << " " << k;
    }
  }
}

}  // namespace
}  // namespace adsweep::characteristic
