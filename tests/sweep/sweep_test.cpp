#include "adsweep/sweep/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "support/support.hpp"

namespace adsweep::sweep {
namespace {

Sweep read(const std::string& text) { return parse_sweep(text, "s.json").sweep; }

std::string family(const std::string& parameter, const std::string& more = "") {
  return fmt::format(R"({{"profiles": [{{"c0": "1+x^2/2+b*x^3", "parameters": {{"b": {}}}{}}}]}})",
                     parameter, more);
}

std::vector<double> values_of(const Sweep& sweep) {
  std::vector<double> values(sweep.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = sweep.task(i).profile.parameters[0];
  return values;
}

TEST(Sweep, TasksAreTheProductOfAllLists) {
  const auto ids = read(R"json({"profiles": ["cosh(x)", "cosh(x)",
      {"c0": "1+x^2/2+a*x^3+b*x^4", "parameters": {"a": [0, 1, 2], "b": [1, 2]}}],
      "lapses": ["auto", 2], "u0_guesses": ["auto", 0.3, {"times_u0_fg": 0.3}]})json")
                       .ids();
  EXPECT_EQ(ids.size(), 8U * 2 * 3);
  EXPECT_EQ(std::set(ids.begin(), ids.end()).size(), ids.size());
}

TEST(Sweep, RangesGiveTheNumbersThatPeopleMean) {
  const auto values = values_of(read(family(R"({"from": 0, "to": 2, "count": 21})")));
  EXPECT_EQ(values[3], 0.3);
  EXPECT_EQ(values[20], 2);
  EXPECT_EQ(values_of(read(family(R"({"from": 0.01, "to": 10, "count": 4, "spacing": "log"})"))),
            (std::vector{0.01, 0.1, 1.0, 10.0}));
}

TEST(Sweep, MoreSamplesKeepTheEarlierOnes) {
  const std::string random = R"({"log_uniform": [0.01, 100]})";
  const auto few = values_of(read(family(random, R"(, "samples": 5)")));
  const auto many = values_of(read(family(random, R"(, "samples": 4000)")));
  EXPECT_TRUE(std::equal(few.begin(), few.end(), many.begin()));
  EXPECT_NE(values_of(read(family(random, R"(, "samples": 5, "seed": 2)"))), few);
  EXPECT_NEAR(std::count_if(many.begin(), many.end(), [](double b) { return b < 0.1; }), 1000, 100);
}

TEST(Sweep, AnIdFollowsWhatDecidesTheResult) {
  const auto id = [](const std::string& profile, const std::string& settings) {
    return read(fmt::format(R"({{"profiles": {}, "settings": {{{}}}}})", profile, settings)).ids();
  };
  const auto plain = id(R"json("cosh(x)")json", "");
  EXPECT_EQ(id(R"({"name": "other", "c0": "Cosh[ x ]"})", R"("max_work": 5)"), plain);
  EXPECT_NE(id(R"("Cosh[x]")", R"("tolerance": 1e-5)"), plain);
  EXPECT_NE(id(R"("Cosh[x]")", R"("stretch": 1)"), plain);
}

TEST(Sweep, IdsAreThoseOfVersion1) {
  const SweepFile file = parse_sweep(R"json({"profiles": [
      "1+x^2/2+x^4/(1+x)(2+x)", "1 + x**2/2 +\n     -  0.01*x**4", "1+x^2/2", "1+0.5x^2",
      "v_plus = tan(x) - tanh(x)",
      {"c0": "1+x^2/2+2.5d-1+1-2.5d+z x^3 dcosh(x) + x^4 sinc",
       "parameters": {"d": 1, "z": [0.5, 2], "c": 1}},
      {"c0": "1+x^2/2+a x^3", "parameters": {"a": {"uniform": [0, 1]}}, "samples": 2}]})json",
                                     "s.json");
  EXPECT_EQ(file.sweep.ids(),
            (std::vector<TaskId>{0x280a6a192c581765, 0xebf835bae52608d7, 0xed6b4c20eccaf27c,
                                 0xf5714bfbf0fdb610, 0x3534eac88d254a62, 0x1b21825753d47b12,
                                 0x7d36485f362f6bd6, 0x8c543b574a69de2c, 0x69d432e2623a94a8}));
  EXPECT_EQ(std::ranges::count_if(file.notices,
                                  [](const auto& text) { return text.starts_with("warning"); }),
            3);
}

TEST(Sweep, NormalDrawsHaveTheirMeanSpreadAndTails) {
  const auto values = values_of(read(family(R"({"normal": [3, 0.5]})", R"(, "samples": 10000)")));
  double mean = 0, variance = 0, beyond_two = 0;
  for (const double value : values) {
    mean += value / 1e4;
    variance += square(value - 3) / 1e4;
    beyond_two += std::abs(value - 3) > 1 ? 1e-4 : 0;
  }
  EXPECT_NEAR(mean, 3, 0.02);
  EXPECT_NEAR(variance, 0.25, 0.015);
  EXPECT_NEAR(beyond_two, 0.0455, 0.008);
}

TEST(Sweep, TuplesStayTogether) {
  const auto members = [](const std::string& parameters) {
    const Sweep sweep = read(fmt::format(
        R"({{"profiles": {{"c0": "1+x^2/2+a*x^3+b*x^4+c*x^5", "parameters": {}}}}})", parameters));
    std::vector<std::vector<double>> all;
    for (std::size_t i = 0; i < sweep.size(); ++i) all.push_back(sweep.task(i).profile.parameters);
    return all;
  };
  using Members = std::vector<std::vector<double>>;
  EXPECT_EQ(members(R"([{"a": 1, "b": 2, "c": 3}, {"c": 6, "a": 4, "b": 5}])"),
            (Members{{1, 2, 3}, {4, 5, 6}}));
  EXPECT_EQ(members(R"({"a, b": [[1, 2], [3, 4], [5, 6]], "c": [7, 8]})"),
            (Members{{1, 2, 7}, {1, 2, 8}, {3, 4, 7}, {3, 4, 8}, {5, 6, 7}, {5, 6, 8}}));
  EXPECT_EQ(members(R"({"c": [7, 8], "a,b": [[1, 2], [3, 4]]})"),
            (Members{{7, 1, 2}, {7, 3, 4}, {8, 1, 2}, {8, 3, 4}}));
  EXPECT_TRUE(testing::refuses([&] { members(R"([{"a": 1, "b": 2, "c": 3}, {"a": 4, "b": 5}])"); },
                               "'c' is missing"));
  EXPECT_TRUE(testing::refuses([&] { members(R"({"a,b,c": [[1, 2, 3], [4, 5]]})"); }, "list of 3"));
  EXPECT_TRUE(testing::refuses([&] { members(R"({"a,b,c": [[1, 2, 3]], "a": 1})"); }, "repeated"));
}

TEST(Sweep, StatesOnARayHaveTheirOwnTau0Eps0AndId) {
  const Sweep sweep = read(R"json({"lapses": [1, 4], "profiles": [
      {"b": 0, "tau0": 0.2, "eps0": 2},
      {"b": "b = 0", "tau0": [0.2, 0.3], "eps0": "1/tau0"},
      {"b": "a z", "tau0": "t", "eps0": "(w/t)^4", "parameters": {"a": 1, "t": 0.5, "w": [0.25, 1]}},
      {"b": "0", "tau0": 0.2, "eps0": 3}, {"b": "0", "tau0": 0.25, "eps0": 2}]})json");
  std::vector<std::pair<double, double>> starts;
  std::set<TaskId> ids;
  for (std::size_t i = 0; i < sweep.size(); ++i) {
    starts.emplace_back(sweep.task(i).profile.tau0, sweep.task(i).profile.eps0);
    ids.insert(identify(sweep.task(i)));
  }
  EXPECT_EQ(starts, (decltype(starts){{0.2, 2},
                                      {0.2, 5},
                                      {0.3, 3.3333333333333},
                                      {0.5, 0.0625},
                                      {0.5, 16},
                                      {0.2, 3},
                                      {0.25, 2}}));
  EXPECT_EQ(ids.size(), starts.size());
  EXPECT_EQ(profile::to_string(sweep.task(3).profile), "b = a*z");
}

TEST(Sweep, ChecksItsArguments) {
  const Family good = read(family("[1, 2]")).families()[0];
  const auto make = [](const Family& one, std::size_t lapses) {
    return Sweep("", {one}, std::vector<std::optional<adm::Lapse>>(lapses), {tuning::Guess{}}, {});
  };
  EXPECT_EQ(make(good, 1).size(), 2U);
  EXPECT_TRUE(testing::refuses([&] { make(good, 0); }, "needs a lapse"));
  EXPECT_TRUE(testing::refuses([&] { make(Family{}, 1); }, "needs a formula"));
  Family short_of_values = good;
  short_of_values.parameters[0].count = 3;
  EXPECT_TRUE(testing::refuses([&] { make(short_of_values, 1); }, "values for each"));
}

TEST(SweepFile, ReadsFilesAsPeopleSaveThem) {
  EXPECT_EQ(read("\xEF\xBB\xBF// mine\r\n{\"profiles\": {\"c0\": \"1+x^2/2+b*x^3\", /* b */\r\n"
                 "\"parameters\": {\"b\": \"0.5\",},}, \"lapses\": \"auto\",}\r\n")
                .ids(),
            read(family("[0.5]")).ids());
}

TEST(SweepFile, RefusalsNameThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"{\n\"profiles\": [\"Cosh[x]\"\n\"lapses\": 1}", "line 3"},
      {R"({"profiles": "Cosh[x]", "lapes": [1]})", "Did you mean 'lapses'"},
      {R"({"profiles": "Cosh[x]", "profiles": "Cosh[x]"})", "repeated"},
      {R"({"profiles": "Cosh[x]", "lapses": 5})", "1 to 4"},
      {R"({"profiles": "Cosh[x]", "settings": {"tolerance": 0}})", "tolerance must be"},
      {R"({"profiles": [{"name": "mine", "c0": "1+x"}]})", "profile 'mine'"},
      {R"({"profiles": []})", "empty"},
      {"", "empty"},
      {R"({"profiles": "1+\frac{x^2}{2}"})", "twice"},
      {R"({"profiles": "\cosh x"})", "twice"},
      {R"({"profiles": "Cosh[x]", "tolerance": 1e-3})", "\"settings\""},
      {"{\"name\": \"\x95\x5C\x83\"}", "1252"},
      {std::string(1000, '['), "limit"},
      {R"({"profiles": {"b": "z", "tau0": 0.2}})", "'eps0' is missing"},
      {R"({"profiles": {"b": "z", "tau0": -1, "eps0": 1}})", "tau0 must be a positive"},
      {R"({"profiles": {"b": "z", "tau0": "z", "eps0": 1}})", "parameters alone"},
      {R"({"profiles": {"b": "1/z", "tau0": 1, "eps0": 1}})", "not analytic"},
      {R"({"profiles": {"b": "z", "tau0": 1, "eps0": 1, "parameters": {"tau0": 2}}})", "once"},
      {R"({"profiles": {"c0": "Cosh[x]", "tau0": 1}})", "state on a ray"},
      {R"({"profiles": "b = z"})", "\"tau0\""},
      {family(R"({"normal": [0, -1]})", R"(, "samples": 2)"), "cannot be negative"},
      {family(R"("0,5")"), "not a number"},
      {family(R"({"uniform": [0, 1]})"), "'samples' is missing"},
      {family(R"({"uniform": [0, 1]})", R"(, "samples": 1e12)"), "limit"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(testing::refuses([&] { read(bad.first); }, bad.second));
    EXPECT_TRUE(testing::refuses([&] { read(bad.first); }, "s.json"));
  }
}

TEST(Task, AnInadmissibleMemberIsARow) {
  const Sweep sweep = read(R"({"profiles": {"c0": "1+a*x^2", "parameters": {"a": [-1, 2]}}})");
  EXPECT_EQ(perform(sweep.task(0)).row.status(), tuning::Status::invalid);
  EXPECT_EQ(perform(sweep.task(1)).row.status(), tuning::Status::ok);
}

}  // namespace
}  // namespace adsweep::sweep
