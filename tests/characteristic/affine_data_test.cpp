#include <gtest/gtest.h>

#include "characteristic/states.hpp"

namespace adsweep::characteristic {
namespace {

TEST(AffineData, WithoutShearTheTwoGaugesAreOne) {
  const AffineData affine = plain_state.solve();
  const RayData data = affine.data(0.3, 16);
  EXPECT_DOUBLE_EQ(data.depth, 0.3);
  for (const double g : data.g) EXPECT_EQ(g, 0);
  EXPECT_NEAR(expansion(data.tau, affine.horizon(), data.mass), 0, 1e-13);
  EXPECT_TRUE(std::isnan(affine.caustic()));
}

TEST(AffineData, KeepsTheStressTensorAndTheHorizon) {
  for (const KnownState& state : {plain_state, wavy_state}) {
    const Evolution evolution(state.data(48), {});
    const hydro::Sample sample = Observer(evolution).sample();
    EXPECT_DOUBLE_EQ(sample.eps, state.eps0);
    EXPECT_NEAR(sample.p_l, state.eps0 / 3 - 8 * state.b(0) / (3 * std::pow(pi, 4)), 1e-10);
    EXPECT_NEAR(sample.s, state.s_i, state.error * state.s_i);
    // The two gauges find the horizon by different equations.
    const AffineData affine = state.solve();
    EXPECT_NEAR(affine.data(affine.horizon(), 16).depth, apparent_horizon(evolution), 1e-12);
  }
}

TEST(AffineData, RaysCanMeetBeforeAnyHorizon) {
  const auto pulse = [](double z) { return -45 * std::exp(-20 * square(z - 0.15)); };
  const AffineData affine(0.25, 0.8, pulse, 8, 256);
  EXPECT_TRUE(std::isnan(affine.horizon()));
  // SciPy's solve_ivp puts the zero of 1 + y at z = 5.0285, where the points are 0.05 apart.
  ASSERT_NEAR(affine.caustic(), 5.0285 + 0.025, 0.025);
  EXPECT_TRUE(std::isnan(AffineData(0.25, 0.8, pulse, 0.95 * affine.caustic(), 256).caustic()));
}

TEST(AffineData, ShowsWhatAGridMisses) {
  const std::vector places{0.05, 0.17, 0.29};
  const auto spike = [](double z) { return std::exp(-1e8 * square(z - 0.17)); };
  EXPECT_NEAR(AffineData(0.3, 1, spike, 0.6, 32).error_of_b(places), std::pow(0.17, 4), 1e-12);
  const auto hole = [](double z) { return z == 0.17 ? missing : 0; };
  EXPECT_EQ(AffineData(0.3, 1, hole, 0.6, 32).error_of_b(places), infinity);

  const AffineData affine = wavy_state.solve();
  EXPECT_LT(affine.error_of_b(places), 1e-15);
  EXPECT_LT(affine.misfit(wavy_state.data(48), places), 1e-14);
  RayData shifted = wavy_state.data(48);
  for (double& g : shifted.g) g += 1e-6;
  EXPECT_NEAR(affine.misfit(shifted, places), 1e-6 * cube(affine.data(0.29, 16).depth), 1e-14);
}

TEST(AffineView, GivesBackTheDataThatWentIn) {
  const Evolution evolution(wavy_state.data(48), {});
  const AffineView view(evolution);
  const AffineData affine = wavy_state.solve();
  EXPECT_NEAR(view.z(apparent_horizon(evolution)), affine.horizon(), 1e-12);
  for (const double z : {0.0, 0.01, 0.1, affine.horizon()}) {
    const AffineView::Functions found = view.at(z);
    EXPECT_NEAR(found.b, wavy_state.b(z), 1e-9) << z;
    EXPECT_NEAR(found.anisotropy,
                std::pow(z, 4) * wavy_state.b(z) - 2.0 / 3 * std::log(wavy_state.tau0 + z), 1e-12);
  }
}

// On the apparent horizon, dSigma/dtau + (A/2) dSigma/dr = 0.
TEST(AffineView, AAndSigmaPutTheHorizonInItsPlace) {
  constexpr double h = 1e-5;
  Evolution evolution(wavy_state.data(48), {});
  run_until(evolution, 0.4);
  const double z = AffineView(evolution).z(apparent_horizon(evolution));
  const auto sigma_at = [&](double tau, double r) {
    Evolution other(wavy_state.data(48), {});
    run_until(other, tau);
    return AffineView(other).at(1 / r).sigma;
  };
  const double by_tau = (sigma_at(0.4 + h, 1 / z) - sigma_at(0.4 - h, 1 / z)) / (2 * h);
  const double by_r = (sigma_at(0.4, 1 / z + h) - sigma_at(0.4, 1 / z - h)) / (2 * h);
  EXPECT_NEAR(AffineView(evolution).at(z).a, -2 * by_tau / by_r, 1e-7);
}

}  // namespace
}  // namespace adsweep::characteristic
