#include "adsweep/characteristic/evolution.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "characteristic/states.hpp"

namespace adsweep::characteristic {
namespace {

hydro::Sample sample_at(double tau, const RayData& data, const Resolution& resolution = {}) {
  Evolution evolution(data, resolution);
  run_until(evolution, tau);
  EXPECT_EQ(evolution.time(), tau);
  return Observer(evolution).sample();
}

TEST(RayEvolution, AgreesWithASeparateCode) {
  for (const KnownState& state : {plain_state, wavy_state}) {
    const hydro::Sample sample = sample_at(1, state.data(64), {.step_share = 0.5});
    EXPECT_NEAR(sample.eps, state.eps, state.error * state.eps);
    EXPECT_NEAR(sample.p_l, state.p_l, state.error * state.eps);
    EXPECT_NEAR(sample.s, state.s, state.error * state.s);
  }
}

TEST(RayEvolution, ErrorAndConstraintFallExponentiallyWithTheGrid) {
  const auto on = [](int points) { return sample_at(0.5, wavy_state.data(points), {0.25}); };
  const hydro::Sample coarse = on(16), middle = on(24), fine = on(32), exact = on(64);
  const auto error = [&](const hydro::Sample& sample) { return std::abs(sample.eps - exact.eps); };
  EXPECT_GT(error(coarse), 30 * error(middle));
  EXPECT_GT(error(middle), 30 * error(fine));
  EXPECT_LT(error(fine), 1e-8);
  EXPECT_GT(coarse.hamiltonian, 1e3 * exact.hamiltonian);
  EXPECT_LT(exact.hamiltonian, 1e-8);
}

TEST(RayEvolution, TheLongestStepIsStableAndAccurate) {
  for (const int points : {24, 48, 96}) {
    Evolution full(wavy_state.data(points), {});
    Evolution third(wavy_state.data(points), {.step_share = 1.0 / 3});
    run_until(full, 0.5);
    run_until(third, 0.5);
    EXPECT_NEAR(boundary_sample(full).eps, boundary_sample(third).eps, 1e-10) << points;
    EXPECT_NEAR(third.work() / full.work(), 3, 0.3) << points;
  }
}

TEST(RayEvolution, TheDepthOfTheEdgeDoesNotMatter) {
  // The first edge is not trapped, but lies inside the event horizon.
  for (const double share : {0.99, 1.2}) {
    EXPECT_NEAR(sample_at(1, plain_state.data(64, share), {0.5}).eps, plain_state.eps, 1e-10);
  }
}

TEST(RayEvolution, AnEdgeOutsideTheEventHorizonRunsOutToTheBoundary) {
  const RayData data = plain_state.data(16, 0.5);
  Evolution evolution(data, {});
  while (evolution.time() < 1 && evolution.depth() > data.depth / 100) evolution.step();
  EXPECT_LT(evolution.time(), 1);
  EXPECT_TRUE(std::isnan(apparent_horizon(evolution)));
}

TEST(RayEvolution, EndsAsAFluidOnASmallGrid) {
  Evolution evolution(plain_state.data(48), {.step_share = 0.5, .negligible = 1e-13});
  while (boundary_sample(evolution).w < 5) evolution.step();
  const hydro::Sample sample = Observer(evolution).sample();
  EXPECT_NEAR(sample.f, hydro::f_of_w(sample.w, hydro::best_order), 1e-10);
  EXPECT_NEAR(square(hydro::lambda(sample.tau, sample.w)), plain_state.s_f, 1e-9);
  // To first order in gradients, s = s_f (1 - 1/(2 pi w)).
  EXPECT_NEAR(sample.s / plain_state.s_f, 1 - 1 / (2 * pi * sample.w), 2e-3);
  EXPECT_NEAR(sample.curvature, 112, 0.5);
  EXPECT_NEAR(evolution.depth() / apparent_horizon(evolution), 1.02, 0.015);
  EXPECT_LE(evolution.grid().points(), 32);
}

/// The number of points after each step, up to tau = 1, without repeats.
std::vector<int> sizes_passed(Evolution& evolution) {
  std::vector sizes{evolution.grid().points()};
  while (evolution.time() < 1) {
    evolution.step(1);
    if (evolution.grid().points() != sizes.back()) sizes.push_back(evolution.grid().points());
  }
  return sizes;
}

// This state starts smooth, and gains structure only later.
TEST(RayEvolution, TheGridShrinksAndGrowsBack) {
  const AffineData affine(
      0.5, 2, [](double /*z*/) { return 50.0; }, 0.8, 96);
  const RayData data = affine.data(1.01 * affine.horizon(), 64);
  Evolution adapting(data, {.step_share = 0.25, .negligible = 1e-13});
  const std::vector<int> sizes = sizes_passed(adapting);
  SCOPED_TRACE(::testing::PrintToString(sizes));
  EXPECT_FALSE(std::ranges::is_sorted(sizes, std::greater{}));
  EXPECT_LT(sizes.back(), 64);

  Evolution fixed(data, {.step_share = 0.25});
  EXPECT_EQ(sizes_passed(fixed), std::vector{64});
  EXPECT_NEAR(boundary_sample(adapting).eps, boundary_sample(fixed).eps, 1e-11);
  EXPECT_LT(adapting.work(), fixed.work() / 2);
  EXPECT_EQ(adapting.data().g.front(), 0);
}

TEST(RayEvolution, AShrinkingGridDropsItsHighModes) {
  // The steps are so short that the state all but stands still.
  const auto shrunk = [](const RayData& data) {
    Evolution evolution(data, {.step_share = 1e-9, .negligible = 1e-5});
    while (evolution.grid().points() == 32 && evolution.work() < 1e5) evolution.step();
    return evolution.data().g;
  };
  const RayData clean = plain_state.data(32);
  RayData noisy = clean;
  for (int j = 0; j < 32; ++j) noisy.g[j] += 1e-6 * (std::cos(pi * 27 * j / 31) - 1);
  const std::vector<double> from_clean = shrunk(clean), from_noisy = shrunk(noisy);
  ASSERT_EQ(from_clean.size(), 24U);
  ASSERT_EQ(from_noisy.size(), 24U);
  for (int j = 0; j < 24; ++j) EXPECT_NEAR(from_noisy[j], from_clean[j], 1e-12) << j;
}

TEST(RayEvolution, TheStepsAreShortEnoughToInterpolateBetween) {
  Evolution evolution(plain_state.data(16), {});
  std::vector<double> tau, eps;
  for (; evolution.time() < 2; evolution.step()) {
    tau.push_back(evolution.time());
    eps.push_back(boundary_sample(evolution).eps);
  }
  for (const double at : {0.3, 0.5, 1.0}) {
    EXPECT_NEAR(interpolate(tau, eps, at, 10), sample_at(at, plain_state.data(16)).eps, 1e-10);
  }
}

TEST(RayEvolution, TheGridNeverGrowsPastItsFirstSize) {
  Evolution evolution(wavy_state.data(16), {.negligible = 1e-13});
  EXPECT_EQ(sizes_passed(evolution), std::vector{16});
}

TEST(RayEvolution, GoesOnFromItsOwnDataToTheLastBit) {
  Evolution evolution(wavy_state.data(24), {});
  run_until(evolution, 0.4);
  const RayData midway = evolution.data();
  run_until(evolution, 0.5);
  EXPECT_EQ(sample_at(0.5, midway).eps, boundary_sample(evolution).eps);
}

}  // namespace
}  // namespace adsweep::characteristic
