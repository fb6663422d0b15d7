// A fault that is planted in the characteristic stress tensor must not give a row that is ok.

#include "adsweep/sweep/sweep.hpp"
#include "support/support.hpp"
#include "tuning/task.hpp"

namespace adsweep::tuning {
namespace {

Row row_with_fault(const profile::Profile& profile, double factor) {
  const auto scale = [factor](hydro::Sample& sample) {
    const hydro::Sample scaled =
        hydro::make_sample(sample.tau, factor * sample.eps, factor * sample.p_t);
    for (const auto member :
         {&hydro::Sample::eps, &hydro::Sample::p_l, &hydro::Sample::p_t, &hydro::Sample::w}) {
      sample.*member = scaled.*member;
    }
  };
  return Task(&profile, {}).tune({.tamper = scale}).row;
}

/// How many profiles of the sweep have a horizon, and in how many of those the fault is caught.
std::pair<int, int> count_caught(const std::string& file, double factor) {
  const sweep::Sweep tasks = sweep::parse_sweep(testing::read_source(file), file).sweep;
  std::pair counts{0, 0};
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const Cause cause = row_with_fault(profile::Profile(tasks.task(i).profile), factor).cause;
    counts.first += cause == Cause::no_horizon ? 0 : 1;
    counts.second += cause == Cause::methods_disagree ? 1 : 0;
  }
  return counts;
}

TEST(PlantedFault, OnlyAFaultMakesTheMethodsDisagree) {
  const profile::Profile profile("cosh(x)");
  EXPECT_EQ(row_with_fault(profile, 1).cause, Cause::none);
  EXPECT_EQ(row_with_fault(profile, 1.001).cause, Cause::methods_disagree);
}

TEST(SlowPlantedFault, OnePerCentIsCaughtInEveryPublishedRow) {
  EXPECT_EQ(count_caught("sweeps/table1.json", 1.01), std::pair(29, 29));
}

TEST(SlowPlantedFault, OnePerCentIsCaughtInEveryRoughRow) {
  EXPECT_EQ(count_caught("sweeps/rough.json", 1.01), std::pair(98, 98));
}

// This only measures, for docs/accuracy.md.
TEST(SlowPlantedFault, DISABLED_ATenthOfThatIsMostlyCaught) {
  for (const char* file : {"sweeps/table1.json", "sweeps/rough.json"}) {
    const auto [rows, caught] = count_caught(file, 1.001);
    std::cout << file << ": " << caught << " of " << rows << '\n';
    EXPECT_GT(2 * caught, rows);
  }
}

}  // namespace
}  // namespace adsweep::tuning
