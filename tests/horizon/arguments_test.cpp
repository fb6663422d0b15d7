#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/event_horizon.hpp"
#include "adsweep/horizon/rays.hpp"
#include "adsweep/tuning/run.hpp"
#include "support/support.hpp"

namespace adsweep::horizon {
namespace {

/// With this lapse, rays have to be integrated.
const adm::Setup short_setup{0.215, adm::Lapse::first, 32, 2};

Spacetime short_spacetime() {
  return tuning::run_evolution(profile::Profile("cosh(x)"), short_setup, {.tau = 0.2}).spacetime;
}

TEST(HorizonArguments, ASliceMustExist) {
  const Spacetime spacetime = short_spacetime();
  for (const int slice : {-1, spacetime.slices()}) {
    EXPECT_TRUE(testing::refuses([&] { apparent_horizon(spacetime, slice); }, "no slice"));
    EXPECT_THROW(std::ignore = spacetime.entropy(slice, 0.5), InputError);
  }
  EXPECT_THROW(std::ignore = spacetime.curvature_at(0, 0.5), InputError);
}

TEST(HorizonArguments, AnEmptySpacetimeHasNoEvents) {
  const adm::Evolution evolution(profile::Profile("cosh(x)"), short_setup);
  const Spacetime empty(evolution, 0, false);
  EXPECT_FALSE(cross_horizon(empty, 0));
  EXPECT_TRUE(std::isnan(boundary_time(empty, 0.1)));
  EXPECT_THROW(std::ignore = empty.light_speed(0.1, 0.1), InputError);
  EXPECT_THROW(follow_ray(empty, Direction::ingoing, 0, 0, 0.1), InputError);
  EXPECT_TRUE(std::isnan(trace_event_horizon(empty, 0.1, 0.1, 8).origin));
}

TEST(HorizonArguments, ASpacetimeRecordsOnlyItsOwnGrid) {
  Spacetime spacetime = short_spacetime();
  const adm::Evolution other(profile::Profile("cosh(x)"), {0.215, adm::Lapse::first, 16, 2});
  adm::Observer observer(other);
  EXPECT_TRUE(testing::refuses([&] { spacetime.record(other, observer); }, "another grid"));
}

TEST(HorizonArguments, ARayThroughNoEventIsMissing) {
  const Spacetime spacetime = short_spacetime();
  EXPECT_TRUE(std::isnan(follow_ray(spacetime, Direction::ingoing, 0, 0, missing)));
  EXPECT_TRUE(std::isnan(origin_of_outgoing_ray(spacetime, missing, 0.1)));
  EXPECT_TRUE(std::isnan(origin_of_outgoing_ray(spacetime, 0.1, missing)));
  EXPECT_TRUE(std::isnan(departure_time(spacetime, missing, 0.1)));
  EXPECT_TRUE(std::isnan(departure_time(spacetime, 0.1, missing)));
}

TEST(HorizonArguments, TimesOutsideTheSlicesAreNotExtrapolated) {
  const Spacetime spacetime = short_spacetime();
  for (const double time : {-0.01, 0.5, missing}) {
    EXPECT_TRUE(std::isnan(boundary_time(spacetime, time))) << time;
    EXPECT_FALSE(cross_horizon(spacetime, time)) << time;
    EXPECT_TRUE(std::isnan(trace_event_horizon(spacetime, time, 0.05, 8).origin)) << time;
  }
  EXPECT_TRUE(testing::refuses([&] { trace_event_horizon(spacetime, 0.1, 0.05, 1); }, "2 rays"));
}

}  // namespace
}  // namespace adsweep::horizon
