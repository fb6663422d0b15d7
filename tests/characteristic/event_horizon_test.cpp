#include "adsweep/characteristic/event_horizon.hpp"

#include <gtest/gtest.h>

#include "characteristic/states.hpp"

namespace adsweep::characteristic {
namespace {

TEST(History, LightInEmptyAdsMovesAtHalfSpeed) {
  Evolution evolution(empty_ads(), {});
  History history;
  std::vector<double> times;
  for (; evolution.time() < 1.5; evolution.step()) {
    history.record(evolution);
    times.push_back(evolution.time());
  }
  const std::vector<double> rho = history.trace_back(0.1);
  ASSERT_EQ(rho.size(), times.size());
  for (std::size_t i = 0; i < rho.size(); ++i) {
    EXPECT_NEAR(rho[i], 0.1 + (times.back() - times[i]) / 2, 1e-13);
  }
}

TEST(History, LightIsMissingOnceItLeavesTheGrid) {
  History history;
  const RayData data = empty_ads();
  history.record(Evolution(data, {}));
  history.record(Evolution({data.tau + 0.1, data.depth, 0, data.g}, {}));
  EXPECT_NEAR(history.trace_back(data.depth - 0.06).front(), data.depth - 0.01, 1e-14);
  EXPECT_TRUE(std::isnan(history.trace_back(data.depth - 0.04).front()));
}

TEST(History, LightFollowedBackFindsTheEventHorizon) {
  for (const KnownState& state : {plain_state, wavy_state}) {
    Evolution evolution(state.data(64), {.step_share = 0.5, .negligible = 1e-14});
    History history;
    std::vector<double> times, apparent;
    const auto record = [&] {
      history.record(evolution);
      times.push_back(evolution.time());
      apparent.push_back(apparent_horizon(evolution));
    };
    for (; evolution.time() < 1; evolution.step(1)) record();
    const std::size_t at_one = times.size();
    for (; boundary_sample(evolution).w < 4; evolution.step()) record();

    const std::vector<double> rho = history.trace_back(apparent.back());
    EXPECT_NEAR(entropy_at(1, rho[at_one]), state.s_eh, state.error * state.s_eh);
    EXPECT_NEAR(history.trace_back(0.8 * apparent.back())[at_one], rho[at_one], 1e-12);
    for (std::size_t i = 0; i < at_one; ++i) {
      ASSERT_LT(rho[i], apparent[i]);
      ASSERT_LT(entropy_at(times[i], rho[i]), entropy_at(times[i + 1], rho[i + 1]));
    }
  }
}

}  // namespace
}  // namespace adsweep::characteristic
