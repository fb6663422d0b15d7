// The moving grid, held against the linear one and against a separate code.

#include <gtest/gtest.h>

#include "adsweep/characteristic/event_horizon.hpp"
#include "characteristic/bulk.hpp"
#include "characteristic/states.hpp"

namespace adsweep::characteristic {
namespace {

RayData moving_data(const KnownState& state, int points, double share = 1.01) {
  const AffineData affine(state.tau0, state.eps0, state.b, 0.6, 96, state.tau0);
  return affine.data(share * affine.horizon(), points);
}

TEST(MovingGrid, HasTheSolutionOfTheLinearOne) {
  Evolution moving(moving_data(wavy_state, 48), {.step_share = 0.5});
  Evolution linear(wavy_state.data(48), {.step_share = 0.5});
  run_until(moving, 0.32);
  run_until(linear, 0.32);
  ASSERT_TRUE(moving.is_moving());
  const hydro::Sample own = Observer(moving).sample(), other = Observer(linear).sample();
  EXPECT_NEAR(own.eps, other.eps, 1e-12);
  EXPECT_NEAR(own.p_l, other.p_l, 1e-10);
  EXPECT_NEAR(own.s, other.s, 1e-12);
  EXPECT_NEAR(own.curvature, other.curvature, 1e-5);
  EXPECT_LT(own.hamiltonian, 1e-7);
  for (const double z : {0.01, 0.1, 0.3}) {
    const auto found = AffineView(moving).at(z), wanted = AffineView(linear).at(z);
    EXPECT_NEAR(found.a, wanted.a, 1e-10) << z;
    EXPECT_NEAR(found.sigma, wanted.sigma, 1e-11) << z;
    EXPECT_NEAR(found.b, wanted.b, 1e-9) << z;
  }
}

TEST(MovingGrid, ChangesOverAndKeepsTheEventHorizon) {
  const auto first_horizon = [](const RayData& data) {
    Evolution evolution(data, {.step_share = 0.5, .negligible = 1e-14});
    History history;
    for (history.record(evolution); boundary_sample(evolution).w < 3.5; history.record(evolution)) {
      evolution.step();
    }
    EXPECT_FALSE(evolution.is_moving());
    return history.trace_back(apparent_horizon(evolution)).front();
  };
  EXPECT_NEAR(first_horizon(moving_data(wavy_state, 48)), first_horizon(wavy_state.data(48)),
              1e-12);
}

TEST(MovingGrid, TakesAwayThePoleOfAnEarlyRay) {
  const auto error_with = [](double knee) {
    const AffineData affine(
        0.003, 1, [](double z) { return 20 * std::exp(-10 * z); }, 1.2, 96, knee);
    Evolution evolution(affine.data(1.01 * affine.horizon(), 48), {0.5, 1e-14});
    // A separate code has w = 0.465194423054 at this time, to 1e-10.
    run_until(evolution, 0.987986444272);
    return std::abs(boundary_sample(evolution).w / 0.465194423054 - 1);
  };
  EXPECT_LT(error_with(0.004), 1e-9);
  EXPECT_GT(error_with(infinity), 1e-7);
}

TEST(Bulk, HoldsEachRayBetweenTheSteps) {
  const RayData data = moving_data(wavy_state, 48);
  const Resolution resolution{.step_share = 0.5, .negligible = 1e-14};
  Bulk bulk;
  Evolution evolution(data, resolution);
  for (bulk.record(evolution); evolution.time() < 1.2; bulk.record(evolution)) evolution.step();
  EXPECT_EQ(bulk.first_tau(), data.tau);
  EXPECT_EQ(bulk.last_tau(), evolution.time());

  for (const double tau : {0.3, 0.305, 0.33, 0.5, 1.0}) {
    Evolution exact(data, resolution);
    run_until(exact, tau);
    EXPECT_NEAR(boundary_sample(Evolution(bulk.ray(tau), {})).p_l, boundary_sample(exact).p_l,
                1e-9);
    const double rho = exact.system()[System::radius][exact.grid().points() * 2 / 3];
    const Point wanted = Observer(exact).point(rho);
    const Bulk::Functions found = bulk.at(tau, rho);
    EXPECT_NEAR(found.mass.value, wanted.mass.value, 1e-9) << tau;
    EXPECT_NEAR(found.mass.slope, wanted.mass.slope, 1e-7) << tau;
    EXPECT_NEAR(found.mass.rate, wanted.mass.rate, 1e-6) << tau;
    EXPECT_NEAR(3 * found.g.value / rho + found.g.slope, wanted.p.value, 1e-8) << tau;
    EXPECT_NEAR(std::pow(rho, 5) * found.focusing.value, wanted.log_h.value, 1e-11) << tau;
    EXPECT_EQ(bulk.at(tau, 0).g.value, 0);
    EXPECT_TRUE(std::isnan(bulk.at(tau, 1.001 * bulk.depth(tau)).mass.value));
  }
  EXPECT_TRUE(std::isnan(bulk.at(0.29, 0.1).g.value));
  EXPECT_THROW(std::ignore = bulk.ray(2), InputError);
}

TEST(Bulk, CanBeKeptBehindTheApparentHorizon) {
  Evolution evolution(moving_data(plain_state, 48), {.step_share = 0.5, .behind = 0.3});
  run_until(evolution, 1);
  EXPECT_GT(evolution.depth(), 1.3 * apparent_horizon(evolution));
  EXPECT_LT(evolution.depth(), 1.5 * apparent_horizon(evolution));
  EXPECT_NEAR(boundary_sample(evolution).eps, plain_state.eps, 1e-10);
}

}  // namespace
}  // namespace adsweep::characteristic
