#include "adsweep/tuning/tune.hpp"

#include <future>
#include <random>

#include "adsweep/tuning/metric.hpp"
#include "support/support.hpp"

namespace adsweep::tuning {
namespace {

using profile::Profile;

/// Every column that both establish agrees within their error bars. Returns how many there are.
int expect_consistent(const Row& a, const Row& b) {
  int count = 0;
  for (const auto& [name, member] : estimate_columns) {
    if (!(a.*member).established() || !(b.*member).established()) continue;
    ++count;
    EXPECT_NEAR((a.*member).value, (b.*member).value, (a.*member).error + (b.*member).error)
        << name;
  }
  return count;
}

void expect_same_from(const Profile& profile, Guess guess, const Row& expected) {
  const Row row = tune(profile, {.guess = guess}).row;
  EXPECT_EQ(row.status(), Status::ok) << row.message;
  EXPECT_EQ(expect_consistent(row, expected), 6);
}

TEST(SlowTune, RecoversFromGuessesFarOutsideAndFarInside) {
  for (const char* text : {"x^2/(2*(x^2+1)^2)+1", "x^2/(2*(x^2+1))+1", "1 + x^2/2*exp(2x)"}) {
    SCOPED_TRACE(text);
    const Profile profile(text);
    const Row row = tune(profile).row;
    for (const double factor : {0.2, 4.0}) {
      expect_same_from(profile, {Guess::Kind::absolute, factor * row.u0_eh.value}, row);
    }
  }
}

TEST(Tune, ADeepGuessDoesNotCostTheInitialEntropyItsAccuracy) {
  const Profile profile("1 + x^2/2 + 0.8275*x^3 + 18.41*x^4");
  expect_same_from(profile, {Guess::Kind::times_u0_fg, 1.7}, tune(profile).row);
}

TEST(Tune, ACutoffJustOutsideTheHorizonIsMovedIn) {
  const Profile profile("1 + x^2/2*(1 + 0.3966596*sin(1.8222623*x))/(1 + 0.4604096*x^2)");
  const Result result =
      tune(profile, {.guess = {Guess::Kind::times_u0_fg, 1.7}, .settings = {.tolerance = 1e-5}});
  EXPECT_EQ(result.row.status(), Status::ok) << result.row.message;
  for (const Trial& trial : result.trials) EXPECT_LT(trial.points, 600);
}

TEST(Tune, CoarseGridsThatAgreeByChanceAreOverruled) {
  const Profile profile("1 + x^2/2*exp(-0.8153530064445855*x - 0.06619502350019953*x^2)");
  const Estimate found = tune(profile, {.settings = {.tolerance = 1e-2}}).row.u0_eh;
  EXPECT_NEAR(found.value, 1.45013902, found.error + 1e-8);
}

TEST(Tune, TwoFitsThatRingAlikeDoNotNarrowTheBar) {
  // Lapse 2 and other guesses, at a tolerance of 1e-10, agree on this value to 3e-10.
  const Profile profile("1 + x^2/(2*(1 + 0.5815539707315984*x + 0.3057505308544869*x^2))");
  const Estimate found = tune(profile).row.tau_th;
  EXPECT_NEAR(found.value, 0.8449540845, found.error + 3e-10);
}

TEST(Tune, TheStepOffTheInitialSliceLeavesNoErrorThatLevelsShare) {
  const auto s_f = [](double level) {
    return tune(Profile("exp(x^2/2 - 0.6*x^3)"), {.settings = {.first_level = level}})
        .row.s_f.value;
  };
  EXPECT_NEAR(s_f(2) / s_f(5), 1, 3e-11);
}

TEST(Tune, ProfilesThatThePaperLeftOut) {
  for (const char* text : {"1 + x^2/(2*(1 - x/4))", "1 + x^2/2 + 50*x^4"}) {
    const Row row = tune(Profile(text)).row;
    EXPECT_EQ(row.status(), Status::ok) << text << ": " << row.message;
    EXPECT_EQ(expect_consistent(row, tune(Profile(text), {.settings = {.tolerance = 1e-6}}).row),
              6);
  }
}

TEST(Tune, AProfileThatEndsJustPastItsHorizonIsHandedOverOnALaterRay) {
  // For some ends, the deepest cutoff comes back from its margin a rounding error short.
  for (const std::string end : {"1.72", "1.73"}) {
    const Row row = tune(Profile("cosh(x) + 1e-9*x^6*sqrt(" + end + " - x)")).row;
    EXPECT_FALSE(row.s_i.established());
    EXPECT_NEAR(row.w_th.value, 0.6306336267, 1e-8) << end;
  }
}

TEST(Tune, ANakedSingularityGivesNoNumber) {
  const Row row = tune(Profile("1 + x^2/2 - x^3/6")).row;
  EXPECT_EQ(row.status(), Status::no_horizon);
  for (const auto& [name, member] : estimate_columns)
    EXPECT_TRUE(std::isnan((row.*member).value)) << name;
}

TEST(Tune, StretchedDataGiveTheSameRow) {
  const Profile profile("cosh(x)");
  EXPECT_EQ(expect_consistent(tune(profile).row, tune(profile, {.settings = {.stretch = 2}}).row),
            6);
}

TEST(Tune, EachBudgetEndsTheTaskAndIsNamed) {
  for (const SettingInfo& info : setting_infos) {
    if (!info.budget) continue;
    Options options;
    options.settings.*info.member = info.least;
    const Row row = tune(Profile("cosh(x)"), options).row;
    EXPECT_EQ(row.status(), Status::unresolved);
    EXPECT_NE(row.message.find(info.key), std::string::npos) << row.message;
  }
}

TEST(Tune, ABudgetEitherChangesNothingOrIsNamed) {
  const Profile profile("cosh(x)");
  const Result whole = tune(profile);
  const auto needed = static_cast<double>(whole.trials.size());
  for (const double most : {needed - 2, needed - 1}) {
    const Row row = tune(profile, {.settings = {.max_trials = most}}).row;
    EXPECT_NE(row.status(), Status::ok);
    EXPECT_NE(row.message.find("max_trials"), std::string::npos) << row.message;
  }
  const Result just = tune(profile, {.settings = {.max_trials = needed}});
  EXPECT_EQ(just.row.status(), Status::ok);
  EXPECT_EQ(just.row.s_i.value, whole.row.s_i.value);
}

TEST(SlowTune, ABudgetThatGivesARowGivesAFullOneAtAnyTolerance) {
  const profile::Profile profile("exp(x^2/2 - x^3)");
  const Row usual = tune(profile).row;
  const Row row = tune(profile, {.settings = {.tolerance = 1e-10, .max_work = usual.work + 1}}).row;
  EXPECT_EQ(row.cause, Cause::budget_short);
  EXPECT_EQ(expect_consistent(row, usual), 6);
}

TEST(Tune, AProfileWhoseProductionEndsSoonIsStillCrossChecked) {
  const Row row = tune(Profile("1 + tanh(1.431196590198494*x + 0.42570147800502744*x^2)^2/"
                               "(2*1.431196590198494^2)"))
                      .row;
  EXPECT_EQ(row.status(), Status::ok) << row.message;
  EXPECT_GT(row.method_discrepancy, 0);
  EXPECT_GT(row.checked_until_tau, 0.3);
}

TEST(SlowTune, ATighterToleranceNeverWidensABar) {
  for (const char* text : {"x^2/(2*(x^2+1))+1", "exp(x^2/2 - 2*x^3)"}) {
    Row last = tune(Profile(text), {.settings = {.tolerance = 1e-2}}).row;
    for (const double tolerance : {1e-5, 1e-7}) {
      const Row row = tune(Profile(text), {.settings = {.tolerance = tolerance}}).row;
      EXPECT_EQ(expect_consistent(row, last), 6);
      for (const auto& [name, member] : estimate_columns) {
        EXPECT_LE((row.*member).error, (last.*member).error) << text << name << tolerance;
      }
      last = row;
    }
  }
}

TEST(SlowTune, WhereRoundingDominatesItGivesUpEarlyAndSaysSo) {
  const Result result = tune(Profile("exp(x^2/2 - 2*x^3)"), {.settings = {.tolerance = 1e-10}});
  EXPECT_EQ(result.row.cause, Cause::tolerance);
  EXPECT_NE(result.row.message.find("tau_th ("), std::string::npos) << result.row.message;
  EXPECT_NE(result.row.message.find("rounding"), std::string::npos) << result.row.message;
  for (const Trial& trial : result.trials) EXPECT_LT(trial.points, 1000);
}

TEST(SlowTune, TheFirstRayOfADipNeedsAShallowCutoff) {
  const Row row =
      tune(Profile("1 + x^2/2 - 0.540668x^3 - 0.0664401x^4 - 0.171911x^5 + 0.150269x^6")).row;
  EXPECT_EQ(row.status(), Status::ok) << row.message;
}

TEST(SlowTune, ALargeGridShrinksThoughItsRoundingIsAboveWhatIsNegligible) {
  const Accuracy found = metric(Profile("1 + x^2/2 - x^3/2 + x^4/10"), {.z_points = 20},
                                {.settings = {.tolerance = 1e-6, .max_work = 2.5e7}})
                             .accuracy;
  EXPECT_EQ(found.status(), Status::ok) << found.message;
}

TEST(Tune, TheHorizonsHaveNoHolesAndNeverShrink) {
  for (const char* text : {"cosh(x)", "x^2*exp(-3*x/4)/2+1"}) {
    SCOPED_TRACE(text);
    const Result result = tune(Profile(text));
    EXPECT_GT(result.row.checked_until_tau, result.row.tau_th.value);
    hydro::Sample last = result.series.front();
    EXPECT_NEAR(last.s, result.row.s_i.value, 1e-6);
    for (const hydro::Sample& sample : result.series) {
      SCOPED_TRACE(sample.tau);
      ASSERT_GE(sample.s + sample.s_err, last.s - last.s_err);
      ASSERT_FALSE(std::isnan(sample.curvature));
      ASSERT_TRUE(std::isnan(last.s_eh) || sample.s_eh + sample.s_eh_err >= last.s_eh);
      last = sample;
    }
    EXPECT_LT(last.s, last.s_eh);
    EXPECT_LT(last.s_eh, result.row.s_f.value);
  }
}

TEST(Tune, AStretchThatEndsBeforeTheHorizonIsBlamed) {
  const Row row = tune(Profile("cosh(x)"), {.settings = {.stretch = 10}}).row;
  EXPECT_EQ(row.status(), Status::unresolved);
  EXPECT_NE(row.message.find("lower the stretch"), std::string::npos) << row.message;
}

TEST(SlowTune, AStrongNegativeStretchIsBlamed) {
  const Row row = tune(Profile("cosh(x)"), {.settings = {.stretch = -100}}).row;
  EXPECT_NE(row.message.find("a stretch nearer to 0"), std::string::npos) << row.message;
}

TEST(SlowTune, TheSeriesReachesEvenALargeUntilW) {
  for (const double until_w : {87.5, 100.0}) {
    const Result result = tune(Profile("cosh(x)"), {.settings = {.until_w = until_w}});
    EXPECT_GE(result.series.back().w, until_w);
  }
}

/// One of the setting's bounds, a value close to one, or its default.
double draw_extreme(const SettingInfo& info, std::mt19937& random) {
  const double step = info.whole ? 1 : 1e-3 * std::max(std::abs(info.least), 1e-3);
  const std::array choices{info.least, info.least + step, info.most - step, info.most};
  const std::size_t index = random() % (2 * choices.size());
  return index < choices.size() ? choices.at(index) : Settings{}.*info.member;
}

TEST(SlowTune, SettingsAtAndNearTheirBoundsGiveARowThatIsTrueOrSaysWhyNot) {
  const Profile profile("cosh(x)");
  const Row expected = tune(profile).row;
  std::mt19937 random(1);
  int compared = 0;
  for (int draw = 0; draw < 60; ++draw) {
    Settings settings;
    std::string shown;
    for (const SettingInfo& info : setting_infos) {
      settings.*info.member = draw_extreme(info, random);
      shown += " " + std::to_string(settings.*info.member);
    }
    SCOPED_TRACE(shown);
    settings.max_work = std::min(settings.max_work, 5e6);  // keeps the test quick
    const Row row = tune(profile, {.settings = settings}).row;
    EXPECT_EQ(row.status() == Status::ok, row.message.empty());
    EXPECT_NE(row.status(), Status::no_horizon);
    compared += expect_consistent(row, expected);
  }
  EXPECT_GT(compared, 30);
}

TEST(Tune, AStateOnARayWithoutAHorizonGivesNoNumber) {
  profile::Definition definition = profile::define("b = -45*exp(-20*(z - 0.15)^2)");
  definition.tau0 = 0.25;
  definition.eps0 = 0.8;
  const Row row = tune(profile::RayState(definition)).row;
  EXPECT_EQ(row.status(), Status::no_horizon);
  EXPECT_FALSE(row.s_i.established());
}

TEST(Tune, ThreadsGetTheSameBits) {
  const auto w_th = [] { return tune(Profile("1 + x^2/2 + x^3")).row.w_th.value; };
  auto other = std::async(std::launch::async, w_th);
  EXPECT_EQ(w_th(), other.get());
}

}  // namespace
}  // namespace adsweep::tuning
