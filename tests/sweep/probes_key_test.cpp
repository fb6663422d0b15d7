#include <fmt/format.h>

#include <set>

#include "adsweep/sweep/sweep.hpp"
#include "support/support.hpp"

namespace adsweep::sweep {
namespace {

Sweep with_probes(const std::string& probes) {
  return parse_sweep(fmt::format(R"json({{"profiles": "cosh(x)", "probes": {}}})json", probes),
                     "s.json")
      .sweep;
}

std::string strips(const std::string& length, const std::string& tau) {
  return fmt::format(R"({{"kind": "strip", "length": {}, "tau": {}}})", length, tau);
}

TEST(ProbesKey, TakesNumbersListsAndRanges) {
  const Sweep sweep = with_probes("[" + strips("[0.3, 1]", R"({"from": 1, "to": 2, "count": 3})") +
                                  R"(, {"kind": "wilson_y", "length": 0.5, "tau": 4}])");
  const std::vector<probes::Request> expected{{probes::Kind::strip, {0.3, 1}, {1, 1.5, 2}},
                                              {probes::Kind::wilson_y, {0.5}, {4}}};
  EXPECT_EQ(sweep.task(0).probes, expected);
}

TEST(ProbesKey, EachChangeOfThePointsMakesAnotherTask) {
  const std::set ids{parse_sweep(R"json({"profiles": "cosh(x)"})json", "s.json").sweep.ids()[0],
                     with_probes(strips("1", "2")).ids()[0], with_probes(strips("2", "1")).ids()[0],
                     with_probes(strips("1", "[2, 3]")).ids()[0],
                     with_probes(R"({"kind": "wilson", "length": 1, "tau": 2})").ids()[0]};
  EXPECT_EQ(ids.size(), 5U);
  const Sweep range = with_probes(strips("1.0", R"({"from": 2, "to": 3, "count": 2})"));
  EXPECT_TRUE(ids.contains(range.ids()[0]));
  EXPECT_EQ(identify(range.task(0)), range.ids()[0]);
}

TEST(ProbesKey, BadRequestsAreRefusedAtTheirPlace) {
  const std::string many = R"({"from": 1, "to": 2, "count": 300})";
  for (const auto& [probes, message] : std::vector<std::pair<std::string, std::string>>{
           {strips("0", "1"), "column 63: a probe's length must be positive, not 0"},
           {strips("1", "[1, -2]"), "tau must be positive, not -2"},
           {strips("1", "[]"), "empty list"},
           {strips("1", R"({"uniform": [1, 2]})"), "a number, a list or a range"},
           {"[" + strips(many, many) + "," + strips(many, many) + "]", "180000 points"},
           {R"({"kind": "stripe", "length": 1, "tau": 1})", "Did you mean 'strip'?"},
           {R"({"kind": "strip", "length": 1})", "'tau' is missing"}}) {
    EXPECT_TRUE(testing::refuses([&text = probes] { with_probes(text); }, message));
  }
}

}  // namespace
}  // namespace adsweep::sweep
