#include "adsweep/characteristic/hand_over.hpp"

#include <gtest/gtest.h>

#include "adsweep/characteristic/event_horizon.hpp"
#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/rays.hpp"
#include "adsweep/tuning/run.hpp"
#include "characteristic/states.hpp"

namespace adsweep::characteristic {
namespace {

// A separate code finds these for C0 = cosh(x), to 1e-10.
constexpr double cosh_u0_eh = 0.198622618777;
constexpr double cosh_eps_at_one = 0.312552143803;

tuning::Run adm_run(double share_of_u0_eh, adm::Lapse lapse = adm::Lapse::fourth,
                    double stretch = 0) {
  return tuning::run_evolution(profile::Profile("cosh(x)"),
                               {share_of_u0_eh * cosh_u0_eh, lapse, 96, 2.5, stretch, 0.5},
                               {.w = 1});
}

HandOver ray_of(const tuning::Run& run, double start) {
  const auto ray = HandOver::follow(run.spacetime, start, 0.88 * run.spacetime.times().back(), 288);
  if (!ray) throw std::runtime_error("the ray could not be followed");
  return *ray;
}

TEST(HandOver, EveryGaugeAndRayLeadToOneSolution) {
  for (const int lapse : {1, 2, 3, 4}) {
    for (const double stretch : {0.0, 1.0, -1.0}) {
      const tuning::Run run = adm_run(1.1, static_cast<adm::Lapse>(lapse), stretch);
      for (const double start : {0.08, 0.12}) {
        Evolution evolution(ray_of(run, start).data(29), {.step_share = 0.5, .negligible = 1e-13});
        run_until(evolution, 1);
        EXPECT_NEAR(boundary_sample(evolution).eps, cosh_eps_at_one, 1e-8)
            << "lapse " << lapse << ", stretch " << stretch << ", t = " << start;
      }
    }
  }
}

TEST(HandOver, BothMethodsSeeOneApparentHorizon) {
  const tuning::Run run = adm_run(1.03);
  const HandOver ray = ray_of(run, 0.15);
  ASSERT_TRUE(ray.is_trapped());
  EXPECT_LT(ray.fit().misfit(35), 5e-14);
  const Evolution evolution(ray.data(29), {});
  const double rho = apparent_horizon(evolution);
  EXPECT_NEAR(ray.depth() / rho, 1.01, 0.005);

  const auto crossing = cross_horizon(run.spacetime, ray.tau()).value_or(horizon::Crossing{});
  EXPECT_NEAR(entropy_at(ray.tau(), rho), crossing.entropy.value, 1e-8);
  EXPECT_NEAR(ray.event_at(rho)[0], crossing.t, 1e-7);
  EXPECT_NEAR(ray.event_at(rho)[1], crossing.r, 1e-7);
  EXPECT_TRUE(std::isnan(ray.event_at(1.01 * ray.depth())[0]));
}

TEST(HandOver, TheEventHorizonLeadsBackToTheInitialSlice) {
  const tuning::Run run = adm_run(1.03);
  const HandOver ray = ray_of(run, 0.15);
  Evolution evolution(ray.data(29), {.step_share = 0.5, .negligible = 1e-13});
  History history;
  history.record(evolution);
  while (boundary_sample(evolution).w < 3) {
    evolution.step();
    history.record(evolution);
  }
  const auto [t, r] = ray.event_at(history.trace_back(apparent_horizon(evolution)).front());
  EXPECT_NEAR(origin_of_outgoing_ray(run.spacetime, t, r), cosh_u0_eh, 1e-10);
}

TEST(HandOver, ARayOutsideTheEventHorizonIsNotTrapped) {
  const tuning::Run run = adm_run(0.8);
  const auto ray = HandOver::follow(run.spacetime, 0.1, 0.6, 96);
  EXPECT_TRUE(ray && !ray->is_trapped());
}

}  // namespace
}  // namespace adsweep::characteristic
