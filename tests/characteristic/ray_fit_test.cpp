#include "adsweep/characteristic/ray_fit.hpp"

#include <gtest/gtest.h>

#include <random>

namespace adsweep::characteristic {
namespace {

constexpr double fitted_depth = 0.6;

/// The fit of rho^4 shape(rho), with noise of this size, on 160 points.
RayFit fit_of(const auto& shape, double noise = 0) {
  constexpr int count = 160;
  std::mt19937 random(1);
  std::normal_distribution normal;
  std::vector<double> rho, shear;
  for (int i = 1; i <= count; ++i) {
    rho.push_back(fitted_depth * square(std::sin(pi * i / (2 * count))));
    shear.push_back(std::pow(rho.back(), 4) * shape(rho.back()) + noise * normal(random));
  }
  return {0.3, rho, shear};
}

TEST(RayFit, TheRadiusHasTheArea) {
  for (const double tau : {1e-6, 0.3, 1e3}) {
    for (const double rho : {1e-6, 0.3, 1e3}) {
      EXPECT_NEAR(radius_of_area(tau, (tau + rho) / cube(rho)) / rho, 1, 1e-15);
    }
  }
}

TEST(RayFit, APolynomialIsExactFromItsOwnDegreeOn) {
  const auto shape = [](double rho) { return 2 - 3 * rho + 7 * std::pow(rho, 5); };
  const RayFit fit = fit_of(shape);
  EXPECT_GT(fit.misfit(4), 1e-7);
  EXPECT_LT(fit.misfit(5), 1e-16);
  const RayData data = fit.data(5);
  EXPECT_EQ(data.tau, 0.3);
  EXPECT_EQ(data.depth, fitted_depth);
  ASSERT_EQ(data.g.size(), 16U);
  for (int j = 0; j < 16; ++j) {
    const double rho = fitted_depth * Grid::of_size(16).x()[j];
    EXPECT_NEAR(data.g[j], rho * shape(rho), 1e-13);
  }
}

TEST(RayFit, TheMisfitFallsToTheNoiseAndNoFurther) {
  const RayFit fit = fit_of([](double rho) { return std::cos(20 * rho); }, 1e-10);
  ASSERT_EQ(fit.highest_degree(), 40);
  for (int degree = 1; degree <= 40; ++degree)
    EXPECT_LE(fit.misfit(degree), fit.misfit(degree - 1));
  EXPECT_NEAR(fit.misfit(22), 1e-10, 0.3e-10);
  EXPECT_NEAR(fit.misfit(40), 1e-10, 0.3e-10);
  EXPECT_EQ(fit.data(40).g.size(), 56U);
}

TEST(RayFit, TheMassComesBackFromTheGradientOfTheArea) {
  RayData data = fit_of([](double rho) { return 3 * std::cos(4 * rho); }).data(17);
  data.mass = -25;
  System system(static_cast<int>(data.g.size()));
  spectral::Fields rates = pack(data);
  system.evaluate(data.tau, pack(data), rates[0]);
  std::vector<Gradient> gradients;
  for (const int j : {8, 14, 20}) {
    const double rho = data.depth * system.grid().x()[j];
    gradients.push_back(
        {rho, 2 * (3 * data.tau + 2 * rho) * expansion(data.tau, rho, system[System::mass][j]) /
                  (std::exp(system[System::log_h][j]) * square(data.tau + rho))});
  }
  for (const double guess : {0.0, 7.0}) {
    data.mass = guess;
    EXPECT_NEAR(mass_from_gradients(data, gradients).value, -25, 1e-12);
  }
  EXPECT_LT(mass_from_gradients(data, gradients).error, 1e-11);
  gradients[1].squared *= 1 + 1e-6;
  EXPECT_GT(mass_from_gradients(data, gradients).error, 1e-7);
}

}  // namespace
}  // namespace adsweep::characteristic
