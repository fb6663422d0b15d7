#include "adsweep/tuning/tune.hpp"

#include <future>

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

TEST(Tune, RecoversFromGuessesFarOutsideAndFarInside) {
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
  EXPECT_NEAR(found.value, 1.45013902, found.error);
}

TEST(Tune, ADriftThatBothGridsShareShowsInEnergyConservation) {
  const Profile profile("1 + x^2/(2*(1 + 0.30391292821903626*x + 0.6220637259266777*x^2))");
  const Estimate found = tune(profile).row.w_th;
  EXPECT_NEAR(found.value, 0.5978868, 2 * found.error);
}

TEST(Tune, AToleranceOutOfReachKeepsItsBarsTrue) {
  // Runs at other tolerances and from other guesses agree on this w_th to 3e-9.
  const Profile profile(
      "1 + (x^2/2)*(1 + 0.09366239128525211*sin(3.185540193565847*x))"
      "/(1 + 0.8068604057596851*x^2)");
  for (const double tolerance : {1e-4, 1e-8}) {
    const Estimate found = tune(profile, {.settings = {.tolerance = tolerance}}).row.w_th;
    EXPECT_NEAR(found.value, 0.714638991, found.error + 3e-9) << tolerance;
  }
}

TEST(Tune, WhereNoiseDominatesEveryToleranceTellsOneStory) {
  const Profile profile("1 + x^2/2 - 30*x^4*exp(-4*x^2)");
  const Row loose = tune(profile, {.settings = {.tolerance = 1e-2}}).row;
  EXPECT_EQ(loose.status(), Status::ok) << loose.message;
  const Row tight = tune(profile, {.settings = {.tolerance = 1e-3}}).row;
  expect_consistent(loose, tight);
  expect_consistent(tight, tune(profile).row);
}

TEST(Tune, TheHorizonsBarCoversAmplifiedRounding) {
  // Runs of this state scatter by some 4e-8 in u0_eh, and two of them can agree ten times better.
  const Profile profile("1 + x^2/2 - 87.788*x^4*exp(-8.895*x^2)");
  for (const double factor : {1.4, 1.6}) {
    const Options options{.guess = {Guess::Kind::times_u0_fg, factor},
                          .settings = {.tolerance = 1e-3}};
    const Estimate found = tune(profile, options).row.u0_eh;
    EXPECT_GT(found.error, 1e-8);
    EXPECT_NEAR(found.value, 0.1268651, 3 * found.error + 5e-8);
  }
}

TEST(Tune, RoundingDoesNotSwellTheErrorOfALowEntropyState) {
  for (const std::string last_digits : {"1", "5", "8"}) {  // each rounds differently
    const Row row =
        tune(Profile("(1-1/(x+1))*tanh(x/2)/(4.00000000000" + last_digits + "*x+1)+1")).row;
    EXPECT_LT(row.tau_th.relative_error(), 5e-5);
  }
}

TEST(Tune, ProfilesThatThePaperLeftOut) {
  for (const char* text : {"1 + x^2/(2*(1 - x/4))", "1 + x^2/2 + 50*x^4"}) {
    const Row row = tune(Profile(text)).row;
    EXPECT_EQ(row.status(), Status::ok) << text << ": " << row.message;
    EXPECT_EQ(expect_consistent(row, tune(Profile(text), {.settings = {.tolerance = 1e-6}}).row),
              6);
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

TEST(Tune, EachLapseClaimsOnlyWhatItEstablishes) {
  const Profile profile("cosh(x)");
  const Row expected = tune(profile, {.settings = {.tolerance = 1e-6}}).row;
  EXPECT_EQ(expected.status(), Status::ok);
  for (const adm::Lapse lapse : {adm::Lapse::first, adm::Lapse::second, adm::Lapse::third}) {
    SCOPED_TRACE(static_cast<int>(lapse));
    const Row row = tune(profile, {.lapse = lapse}).row;
    EXPECT_TRUE(row.u0_eh.established() && row.s_i.established());
    EXPECT_GE(expect_consistent(row, expected), lapse == adm::Lapse::first ? 2 : 5);
  }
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

TEST(Tune, AToleranceOutOfReachNamesItsColumns) {
  const Row row = tune(Profile("cosh(x)"), {.settings = {.tolerance = 1e-10, .max_work = 3e7}}).row;
  EXPECT_EQ(row.status(), Status::imprecise);
  EXPECT_NE(row.message.find("s_f ("), std::string::npos) << row.message;
}

TEST(Tune, EntropyRisesWithoutAGapAndTheHorizonSettles) {
  for (const char* text : {"cosh(x)", "x^2*exp(-3*x/4)/2+1"}) {
    SCOPED_TRACE(text);
    const Result result = tune(Profile(text));
    double s = result.row.s_i.value;
    double curvature = missing;
    EXPECT_NEAR(result.series[0].s, s, 1e-6);
    for (const hydro::Sample& sample : result.series) {
      if (sample.w > 0.9) break;
      ASSERT_GT(sample.s + 2 * sample.s_err, s - 1e-6) << "at tau = " << sample.tau;
      s = sample.s - sample.s_err;
      if (!std::isnan(sample.curvature)) curvature = sample.curvature;
    }
    EXPECT_LT(s, result.row.s_f.value);
    EXPECT_NEAR(curvature, 112, 3);
  }
}

TEST(Tune, ThreadsGetTheSameBits) {
  const auto w_th = [] { return tune(Profile("1 + x^2/2 + x^3")).row.w_th.value; };
  auto other = std::async(std::launch::async, w_th);
  EXPECT_EQ(w_th(), other.get());
}

TEST(Judge, ARowIsOkOnlyIfNothingIsAmiss) {
  Row good;
  for (const auto& column : estimate_columns) good.*column.member = {1, 1e-5};
  good.early_discrepancy = 1e-7;
  const auto cause = [](Row row) {
    judge(row, {}, 1e-4, {});
    return row.cause;
  };
  EXPECT_EQ(cause(good), Cause::none);
  for (const auto& column : estimate_columns) {
    Row row = good;
    (row.*column.member).error = 2e-4;
    EXPECT_EQ(cause(row), Cause::tolerance);
    (row.*column.member).error = missing;
    EXPECT_EQ(cause(row), Cause::ended_early);
  }
  for (const double discrepancy : {1e-3, missing}) {
    good.early_discrepancy = discrepancy;
    EXPECT_EQ(cause(good), Cause::early_series);
  }
}

}  // namespace
}  // namespace adsweep::tuning
