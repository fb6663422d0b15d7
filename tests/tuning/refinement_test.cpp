#include "tuning/refinement.hpp"

#include <bit>
#include <set>

#include "support/support.hpp"

namespace adsweep::tuning {
namespace {

TEST(Resolution, NoTwoLevelsShareANumber) {
  // The cast takes every field, and stops compiling when one is added.
  using Fields = std::array<double, 8>;
  std::array<std::set<double>, Fields{}.size()> seen;
  std::set<int> intervals;
  for (int half = 0; half < 30; ++half) {
    const Resolution resolution = resolution_at(half / 2.0);
    const auto fields = std::bit_cast<Fields>(resolution);
    for (std::size_t i = 0; i < fields.size(); ++i) {
      EXPECT_TRUE(seen.at(i).insert(fields.at(i)).second) << "field " << i << " at " << half / 2.0;
    }
    EXPECT_TRUE(intervals.insert(refined_size(64, resolution.level)).second);
  }
}

/// The levels that the loop runs, and its answer, if its pairs have these errors in turn. A level
/// whose error is missing gives no run.
struct Refined {
  std::vector<double> levels;
  Measured<double> best;
};

Refined refine_with(const std::vector<double>& errors, double tolerance, double first_level = 0) {
  const TrialRunner runner({.first_level = first_level}, {});
  Refined found;
  const auto error = [&] { return errors.at(std::min(found.levels.size(), errors.size()) - 1); };
  found.best = refine(
      runner,
      [&](const Resolution& resolution) -> std::optional<double> {
        found.levels.push_back(resolution.level);
        return std::isnan(error()) ? std::nullopt : std::optional(found.levels.back());
      },
      [&](double fine, double coarse) {
        EXPECT_GT(fine, coarse);
        return Measured<double>{fine, error()};
      },
      [&](const Measured<double>& best) { return best.error <= tolerance; });
  return found;
}

using Levels = std::vector<double>;

TEST(Refine, TheToleranceOnlySaysWhereToStop) {
  const std::vector errors{1.0, 1e-5, 1e-7, 1e-9};
  EXPECT_EQ(refine_with(errors, 1e-4).levels, (Levels{0, 1}));
  EXPECT_EQ(refine_with(errors, 1e-8).levels, (Levels{0, 1, 2, 3}));
  EXPECT_EQ(refine_with(errors, 1e-4, 2.5).levels, (Levels{2.5, 3.5}));
}

TEST(Refine, KeepsItsBestPairAndGivesUpAfterThreeLevelsThatDoNotPay) {
  const Refined found = refine_with({1, 1e-5, 1e-8, 0.8e-8, 3e-8, 2e-8, 1e-12}, 1e-10);
  EXPECT_EQ(found.levels, (Levels{0, 1, 2, 3, 4, 5}));
  EXPECT_EQ(found.best.error, 0.8e-8);
  EXPECT_EQ(found.best.values, 3);
}

TEST(Refine, LeapsAndWaitsLongerWhileTheRunsAreFarApart) {
  EXPECT_EQ(refine_with({missing, 1, 0.1, 1e-5}, 1e-4).levels, (Levels{0, 2, 3, 5}));
  const Refined none = refine_with({missing}, 1e-4);
  EXPECT_EQ(none.levels, (Levels{0, 2, 4, 6, 8, 10}));
  EXPECT_EQ(none.best.error, infinity);
}

}  // namespace
}  // namespace adsweep::tuning
