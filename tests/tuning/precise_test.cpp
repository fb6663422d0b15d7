// Whole tasks against the values of a separate code.

#include <nlohmann/json.hpp>

#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/tuning/tune.hpp"
#include "support/support.hpp"

namespace adsweep::tuning {
namespace {

using nlohmann::json;

const json& precise() {
  static const json values = json::parse(testing::read_source("tests/data/precise-values.json"));
  return values;
}

Result tune_entry(const json& entry, const Options& options = {}) {
  return tune(profile::Profile(entry.at("c0").get<std::string>()), options);
}

profile::RayState state_of(const json& entry) {
  profile::Definition definition = profile::define("b = " + entry["b"].get<std::string>());
  definition.tau0 = entry["tau0"];
  definition.eps0 = entry["eps0"];
  return profile::RayState(definition);
}

void expect_covered(const Row& row, const json& entry) {
  for (const auto& [name, member] : estimate_columns) {
    if (entry.contains("b") && !entry.contains(std::string(name))) continue;
    const double value = entry.at(std::string(name));
    EXPECT_NEAR((row.*member).value, value,
                (row.*member).error + entry.at("rel_err").get<double>() * value)
        << name << " of " << entry;
  }
}

void expect_ok_and_covered(const json& entry, const Options& options = {}) {
  const Row row = tune_entry(entry, options).row;
  EXPECT_EQ(row.status(), Status::ok) << row.message << " for " << entry;
  expect_covered(row, entry);
}

TEST(PreciseValues, NineDigitsOfTwoPublishedRows) {
  for (const char* name : {"14", "23"}) {
    expect_ok_and_covered(precise()["published"][name], {.settings = {.tolerance = 1e-9}});
  }
}

TEST(SlowPreciseValues, TenDigitsOfTwoPublishedRows) {
  for (const char* name : {"14", "23"}) {
    const json& entry = precise()["published"][name];
    const Row row = tune_entry(entry, {.settings = {.tolerance = 1e-10}}).row;
    expect_covered(row, entry);
    for (const auto& [column, member] : estimate_columns) {
      EXPECT_NEAR((row.*member).value / entry[std::string(column)].get<double>(), 1, 1e-10)
          << column;
    }
  }
}

TEST(SlowPreciseValues, TheLowestPublishedEntropy) {
  expect_ok_and_covered(precise()["published"]["1"], {.settings = {.tolerance = 1e-8}});
}

TEST(SlowPreciseValues, DipsAndAVeryLowEntropy) {
  ASSERT_EQ(precise()["hard"].size(), 4U);
  for (const json& entry : precise()["hard"]) {
    expect_ok_and_covered(entry);
    const bool is_dip = entry["s_i"] > 0.01;
    if (is_dip) expect_ok_and_covered(entry, {.settings = {.tolerance = 1e-8}});
  }
}

TEST(SlowPreciseValues, DipsReachNineDigitsEvenAtAShallowCrossing) {
  for (const char* a : {"0.3", "1.45", "2.5", "4.9"}) {
    const profile::Profile dip(std::string("exp(x^2/2 - ") + a + "*x^3)");
    const Row row = tune(dip, {.settings = {.tolerance = 1e-9}}).row;
    EXPECT_EQ(row.status(), Status::ok) << a << ": " << row.message;
    const Row other = tune(dip, {.settings = {.tolerance = 1e-9, .first_level = 2.5}}).row;
    for (const auto& [name, member] : estimate_columns) {
      EXPECT_NEAR((row.*member).value, (other.*member).value, (row.*member).error) << a << name;
    }
  }
}

TEST(PreciseValues, TheBarsOfAParabolaHoldAtTightTolerances) {
  for (const double tolerance : {1e-9, 1e-10}) {
    const Row row = tune(profile::Profile("1 + x^2/2"), {.settings = {.tolerance = tolerance}}).row;
    EXPECT_NEAR(row.tau_th.value, 0.781715809076, row.tau_th.error + 5e-13) << tolerance;
    EXPECT_LT(row.tau_th.relative_error(), 1e-9);
  }
}

TEST(SlowPreciseValues, StatesOnEarlyRays) {
  ASSERT_EQ(precise()["early_rays"].size(), 4U);
  for (const json& entry : precise()["early_rays"]) {
    for (const double tolerance : {1e-4, 1e-7}) {
      const Row row = tune(state_of(entry), {.settings = {.tolerance = tolerance}}).row;
      EXPECT_EQ(row.status(), Status::ok) << row.message << " for " << entry;
      expect_covered(row, entry);
    }
  }
}

TEST(PreciseValues, ARayThatIsTooEarlyToResolveGivesNoNumber) {
  json entry = precise()["early_rays"][0];
  entry["tau0"] = 1e-7;
  const Row row = tune(state_of(entry)).row;
  EXPECT_EQ(row.status(), Status::unresolved);
  EXPECT_NE(row.message.find("a later tau0"), std::string::npos) << row.message;
  EXPECT_FALSE(row.s_f.established());
}

TEST(SlowPreciseValues, EveryLapseAndStretch) {
  for (const char* name : {"14", "23"}) {
    const json& entry = precise()["published"][name];
    for (const int lapse : {1, 2, 3, 4}) {
      SCOPED_TRACE(lapse);
      expect_ok_and_covered(entry, {.lapse = static_cast<adm::Lapse>(lapse)});
    }
    for (const double stretch : {-1.0, 0.5}) {
      SCOPED_TRACE(stretch);
      expect_ok_and_covered(entry, {.settings = {.stretch = stretch}});
    }
  }
}

TEST(PreciseValues, TheSeriesAtLateTimes) {
  const json& entry = precise()["published"]["23"];
  const Result result = tune_entry(entry, {.settings = {.tolerance = 1e-8, .until_w = 10}});
  EXPECT_EQ(result.row.status(), Status::ok) << result.row.message;
  ASSERT_GE(result.series.back().w, 10);
  const hydro::Interpolator between(result.series);
  for (const auto& [tau, values] : entry["series"].items()) {
    const hydro::Sample sample = between.stress_at(std::stod(tau));
    EXPECT_NEAR(sample.eps / values["eps"].get<double>(), 1, 1e-8) << tau;
    EXPECT_NEAR(sample.p_l / values["p_l"].get<double>(), 1, 1e-8) << tau;
  }
  hydro::Sample last = result.series.front();
  for (const hydro::Sample& sample : result.series) {
    SCOPED_TRACE(sample.tau);
    if (sample.w >= 3) {
      ASSERT_NEAR(sample.f, hydro::f_of_w(sample.w, hydro::best_order), 1e-9);
    }
    ASSERT_GE(sample.s, last.s);
    ASSERT_FALSE(std::isnan(sample.curvature));
    if (!std::isnan(last.s_eh)) {
      ASSERT_GE(sample.s_eh, last.s_eh);
      ASSERT_GE(sample.s_eh, sample.s);
    }
    last = sample;
  }
  EXPECT_NEAR(last.s_eh, result.row.s_f.value, 0.02 * last.s_eh);
  EXPECT_NEAR(last.curvature, 112, 0.1);
}

TEST(PreciseValues, StatesGivenOnARay) {
  ASSERT_EQ(precise()["on_a_ray"].size(), 2U);
  for (const json& entry : precise()["on_a_ray"]) {
    const Result result = tune(state_of(entry), {.settings = {.tolerance = 1e-8}});
    EXPECT_EQ(result.row.status(), Status::ok) << result.row.message;
    expect_covered(result.row, entry);
    const hydro::Interpolator between(result.series);
    for (const std::string tau : {"0.5", "1.0"}) {
      const hydro::Sample sample = between.at_tau(std::stod(tau));
      for (const auto& [name, value] : {std::pair{"eps(", sample.eps},
                                        {"p_l(", sample.p_l},
                                        {"s(", sample.s},
                                        {"s_eh(", sample.s_eh}}) {
        EXPECT_NEAR(value / entry.at(name + tau + ")").get<double>(), 1,
                    1e-8 + entry["rel_err"].get<double>())
            << name << tau;
      }
    }
  }
}

}  // namespace
}  // namespace adsweep::tuning
