#include "adsweep/tuning/diagram.hpp"
#include "adsweep/tuning/evolve.hpp"
#include "support/support.hpp"

namespace adsweep::tuning {
namespace {

TEST(TuningArguments, ADefaultSetupIsRefused) {
  const profile::Profile profile("cosh(x)");
  EXPECT_TRUE(testing::refuses([&] { run_evolution(profile, {}, {}); }, "cutoff"));
  EXPECT_TRUE(testing::refuses([&] { draw_diagram(profile, {}); }, "cutoff"));
  EXPECT_TRUE(testing::refuses([&] { draw_diagram(profile, {.u0 = 0.2}); }, "intervals"));
  EXPECT_TRUE(
      testing::refuses([&] { draw_diagram(profile, {.u0 = 0.2, .intervals = 32}); }, "crowding"));
  EXPECT_TRUE(testing::refuses([&] { evolve(profile, {}); }, "u0"));
}

TEST(TuningArguments, ARunWithoutAGoalEndsByItself) {
  const profile::Profile profile("cosh(x)");
  for (const Goal& goal : {Goal{}, Goal{missing, missing, missing}}) {
    EXPECT_EQ(run_evolution(profile, {0.1, adm::Lapse::fourth, 96, 8}, goal).end, End::stalled);
    EXPECT_EQ(run_evolution(profile, {0.3, adm::Lapse::fourth, 32, 2}, goal).end, End::resolution);
  }
}

TEST(TuningArguments, ARunThatFailsAtOnceIsDrawnAsOneSlice) {
  const profile::Profile profile("cosh(x)");
  for (const adm::Lapse lapse : {adm::Lapse::first, adm::Lapse::fourth}) {
    EXPECT_EQ(draw_diagram(profile, {profile.reach(), lapse, 12, 30}).t.size(), 1U);
  }
}

TEST(TuningArguments, NoOptionMayBeMissing) {
  const profile::Profile profile("cosh(x)");
  profile::Definition definition = profile::define("b = 0");
  definition.tau0 = definition.eps0 = 1;
  for (const SettingInfo& info : setting_infos) {
    Settings settings;
    settings.*info.member = missing;
    const std::string key(info.key);
    EXPECT_TRUE(testing::refuses([&] { tune(profile, {.settings = settings}); }, key));
    EXPECT_TRUE(testing::refuses(
        [&] { tune(profile::RayState(definition), {.settings = settings}); }, key));
    EXPECT_TRUE(testing::refuses([&] { evolve(profile, {.u0 = 0.2, .settings = settings}); }, key));
  }
  EXPECT_THROW(tune(profile, {.guess = {Guess::Kind::absolute, missing}}), InputError);
  EXPECT_THROW(tune(profile, {.lapse = adm::Lapse{}}), InputError);
  EXPECT_THROW(evolve(profile, {.u0 = 0.2, .until_tau = missing}), InputError);
  for (const int points : {-1, 1, 5}) {
    EXPECT_THROW(evolve(profile, {.u0 = 0.2, .points = points}), InputError) << points;
  }
}

TEST(TuningArguments, AnEmptyRowIsNotOk) {
  Row row;
  EXPECT_FALSE(set_thermalization(row, {}, {}));
  judge(row, {}, missing, {});
  EXPECT_EQ(row.status(), Status::unresolved);
}

}  // namespace
}  // namespace adsweep::tuning
