#include <gtest/gtest.h>

#include "adsweep/horizon/apparent_horizon.hpp"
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

TEST(ApparentHorizon, ThereIsNoneOutsideTheEventHorizon) {
  const tuning::Run run = run_cosh(adm::Lapse::fourth, 0.15);
  EXPECT_TRUE(std::isnan(apparent_horizon(run.spacetime, run.spacetime.slices() - 1).outer));
  EXPECT_FALSE(cross_horizon(run.spacetime, 0));
}

}  // namespace
}  // namespace adsweep::horizon
