#include <gtest/gtest.h>

#include <algorithm>

#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/event_horizon.hpp"
#include "adsweep/horizon/rays.hpp"
#include "adsweep/horizon/tortoise.hpp"
#include "adsweep/tuning/run.hpp"

namespace adsweep::horizon {
namespace {

tuning::Run run_cosh(adm::Lapse lapse, double u0, double stretch = 0) {
  return tuning::run_evolution(profile::Profile("cosh(x)"), {u0, lapse, 256, 2, stretch},
                               {.w = 1, .with_curvature = true});
}

TEST(Tortoise, IsTheIntegralOfOneOverA) {
  constexpr int steps = 20'000;
  double integral = 0;
  for (int i = 0; i < steps; ++i)
    integral += 0.9 / steps / std::cos(pi / 2 * square(0.9 * (i + 0.5) / steps));
  EXPECT_NEAR(tortoise(1 - 0.81), integral, 1e-8);
  for (const double gap : {0.99, 0.5, 1e-3, 1e-12})
    EXPECT_NEAR(gap_at(tortoise(gap)) / gap, 1, 1e-12);
}

// With lapse 4 rays are in closed form, so this tests the general tracer too.
TEST(Rays, EveryGaugeSeesOneCausalStructure) {
  const auto origin = [](const tuning::Run& run) {
    return origin_of_outgoing_ray(run.spacetime, boundary_time(run.spacetime, 0.4), 0);
  };
  const double expected = origin(run_cosh(adm::Lapse::fourth, 0.21));
  for (const adm::Lapse lapse : {adm::Lapse::first, adm::Lapse::second, adm::Lapse::third}) {
    EXPECT_NEAR(origin(run_cosh(lapse, 0.21)), expected, 1e-8) << static_cast<int>(lapse);
  }
  EXPECT_NEAR(origin(run_cosh(adm::Lapse::fourth, 0.21, 2)), expected, 1e-8);
}

TEST(ApparentHorizon, EntropyAndCurvatureAgreeBetweenLapses) {
  const auto crossing = [](adm::Lapse lapse) {
    return cross_horizon(run_cosh(lapse, 0.215).spacetime, 0).value_or(Crossing{});
  };
  const Crossing expected = crossing(adm::Lapse::fourth);
  EXPECT_NEAR(expected.entropy.value, 0.283927, 1e-6);
  for (const adm::Lapse lapse : {adm::Lapse::first, adm::Lapse::second, adm::Lapse::third}) {
    EXPECT_NEAR(crossing(lapse).entropy.value, expected.entropy.value, 1e-7);
    EXPECT_NEAR(crossing(lapse).curvature / expected.curvature, 1, 1e-5);
  }
}

constexpr std::array every_lapse{adm::Lapse::first, adm::Lapse::second, adm::Lapse::third,
                                 adm::Lapse::fourth};

tuning::Run run_coarsely(adm::Lapse lapse) {
  return tuning::run_evolution(profile::Profile("cosh(x)"), {0.215, lapse, 96, 2}, {.w = 1});
}

TEST(Rays, DepartureTimeUndoesFollowingARayIn) {
  for (const adm::Lapse lapse : every_lapse) {
    SCOPED_TRACE(static_cast<int>(lapse));
    const tuning::Run run = run_coarsely(lapse);
    for (const double start : {0.01, 0.2, 0.4}) {
      const double r = follow_ray(run.spacetime, Direction::ingoing, start, 0, 0.4);
      EXPECT_NEAR(departure_time(run.spacetime, 0.4, r), start, 1e-9);
    }
    const double from_the_bulk = follow_ray(run.spacetime, Direction::ingoing, 0, 0.01, 0.4);
    EXPECT_TRUE(std::isnan(departure_time(run.spacetime, 0.4, from_the_bulk)));
  }
}

// The event is where the ray from tau = 0.05 meets the apparent horizon, in every gauge.
TEST(EventHorizon, EveryLapseTracesOneSurfaceFromAnEvent) {
  std::vector<EventHorizon> traced;
  for (const adm::Lapse lapse : every_lapse) {
    SCOPED_TRACE(static_cast<int>(lapse));
    const tuning::Run run = run_coarsely(lapse);
    const Crossing event = cross_horizon(run.spacetime, 0.05).value_or(Crossing{});
    const EventHorizon& horizon =
        traced.emplace_back(trace_event_horizon(run.spacetime, event.t, event.r, 12));
    ASSERT_EQ(horizon.tau.size(), 12U);
    EXPECT_EQ(horizon.tau.front(), 0);
    EXPECT_NEAR(horizon.tau.back(), 0.05, 1e-8);
    EXPECT_NEAR(horizon.entropy.back(), event.entropy.value, 1e-6);
    // Outside the apparent horizon, outgoing light spreads.
    EXPECT_TRUE(std::is_sorted(horizon.entropy.begin(), horizon.entropy.end()));
    EXPECT_LT(horizon.entropy.front(), horizon.entropy.back());
    EXPECT_NEAR(horizon.origin, traced[0].origin, 1e-6);
    EXPECT_NEAR(horizon.entropy.front(), traced[0].entropy.front(), 1e-6);
  }
}

TEST(EventHorizon, HasNoEntropyWhereNoRayFromTheBoundaryMeetsIt) {
  const tuning::Run run = run_coarsely(adm::Lapse::fourth);
  const EventHorizon horizon = trace_event_horizon(run.spacetime, 0.1, 0.3, 12);
  EXPECT_DOUBLE_EQ(horizon.origin, run.spacetime.depth(0.4));
  EXPECT_TRUE(horizon.entropy.empty());
}

TEST(ApparentHorizon, ThereIsNoneOutsideTheEventHorizon) {
  const tuning::Run run = run_cosh(adm::Lapse::fourth, 0.15);
  EXPECT_TRUE(std::isnan(apparent_horizon(run.spacetime, run.spacetime.slices() - 1).outer));
  EXPECT_FALSE(cross_horizon(run.spacetime, 0));
}

}  // namespace
}  // namespace adsweep::horizon
