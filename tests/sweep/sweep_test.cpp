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
