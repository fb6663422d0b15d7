#include "probes/tally.hpp"

#include "support/support.hpp"

namespace adsweep::probes {
namespace {

/// A static brane from tau = 1 on, which is known down to `depth`.
Bulk brane_of(double mass, double depth = 2) {
  return {.first_tau = 1, .at = [=](double /*tau*/, double rho) {
            const double cubic = mass * rho * rho * rho;
            return Geometry{{rho > depth ? missing : cubic * rho, 0, 4 * cubic}, {}, {}};
          }};
}

const Tally::BulkAccuracy exact_bulk{[](double /*tau*/) { return 0.0; }};

double add_pair(Tally& tally, double level, const Bulk& fine, const Bulk& coarse,
                const Tally::BulkAccuracy& accuracy = exact_bulk) {
  const Tally::Level first = tally.measure(coarse, level);
  return tally.add(tally.measure(fine, level + 1), first, accuracy);
}

TEST(Tally, EachLevelChangesEveryNumberOfTheSolver) {
  static_assert(sizeof(Resolution) == 5 * sizeof(double));
  for (int level = 0; level < 12; ++level) {
    for (const auto member : {&Resolution::aim, &Resolution::step, &Resolution::cutoff,
                              &Resolution::residual, &Resolution::spacing}) {
      EXPECT_LT(resolution_at(level + 1).*member, resolution_at(level).*member) << level;
    }
  }
}

TEST(Tally, TheBarsOfTheFirstPairHoldTheTruthAndMeetTheDefaultTolerance) {
  std::vector<Request> requests;
  requests.reserve(kind_infos.size());
  for (const KindInfo& info : kind_infos) {
    requests.push_back({parse_kind(info.name), {1e-5, 0.01, 0.1}, {10}});
  }
  Tally tally(requests, 1e-4), truth(requests, 1e-4);
  EXPECT_LT(add_pair(tally, 0, brane_of(1), brane_of(1)), 1e-4);
  add_pair(truth, 3, brane_of(1), brane_of(1));
  for (std::size_t i = 0; i < 3 * requests.size(); ++i) {
    const Point point = tally.points()[i], exact = truth.points()[i];
    EXPECT_EQ(point.cause, Cause::none) << i;
    EXPECT_NEAR(point.excess.value, exact.excess.value, point.excess.error) << i;
    EXPECT_NEAR(point.value.value, exact.value.value, point.value.error) << i;
  }
  EXPECT_TRUE(tally.measure(brane_of(1), 2).empty());
}

TEST(Tally, APointIsNoBetterThanItsBulk) {
  const std::vector<Request> strip{{Kind::strip, {0.3}, {5}}};
  const auto cause_after = [&](double coarse_mass, const Tally::BulkAccuracy& accuracy) {
    Tally tally(strip, 1e-4);
    add_pair(tally, 0, brane_of(1), brane_of(coarse_mass), accuracy);
    const Cause cause = tally.points()[0].cause;
    add_pair(tally, 1, brane_of(1), brane_of(1));
    EXPECT_EQ(tally.points()[0].cause, Cause::none);
    return cause;
  };
  EXPECT_EQ(cause_after(1, exact_bulk), Cause::none);
  EXPECT_EQ(cause_after(1.0001, exact_bulk), Cause::tolerance);
  EXPECT_EQ(cause_after(1, {[](double tau) { return tau == 5 ? 2e-4 : 0; }}), Cause::tolerance);
  EXPECT_EQ(cause_after(1, {exact_bulk.error_at, false}), Cause::uncertain);
}

TEST(Tally, AWorsePairLeavesTheBetterValue) {
  Tally tally({{Kind::wilson, {0.3}, {5}}}, 1e-10);
  const double error = add_pair(tally, 0, brane_of(1), brane_of(1));
  EXPECT_GT(add_pair(tally, 1, brane_of(1.01), brane_of(1)), 100 * error);
  EXPECT_EQ(tally.worst_error(), error);
}

TEST(Tally, ADeeperBulkIsAskedOnlyForThePointsThatNeedIt) {
  Tally tally({{Kind::geodesic, {0.5, 1.5}, {1.1, 5}}}, 1e-4);
  add_pair(tally, 0, brane_of(1), brane_of(1, 0.5));
  const auto causes = [&] {
    std::vector<Cause> found;
    for (const Point& point : tally.points()) found.push_back(point.cause);
    return found;
  };
  using enum Cause;
  EXPECT_EQ(causes(), (std::vector{too_early, none, too_early, too_deep}));
  tally.reopen({too_deep});
  EXPECT_EQ(tally.measure(brane_of(1), 0).size(), 1U);
  add_pair(tally, 0, brane_of(1), brane_of(1));
  EXPECT_EQ(causes(), (std::vector{too_early, none, too_early, none}));
  EXPECT_EQ(tally.paths().back().point, 3);
  EXPECT_NEAR(tally.paths().back().x, 0.75, 1e-5);
}

TEST(Tally, BadRequestsAreRefused) {
  const auto refuses = [](const Request& request, const std::string& message) {
    return testing::refuses([&] { Tally({request}, 1e-4); }, message);
  };
  EXPECT_TRUE(refuses({Kind::strip, {1, 0}, {1}}, "length must be positive"));
  EXPECT_TRUE(refuses({Kind::strip, {1}, {missing}}, "tau must be positive"));
  EXPECT_TRUE(refuses({Kind::strip, {infinity}, {1}}, "length must be from"));
  EXPECT_TRUE(refuses({Kind::strip, {1}, {}}, "at least one tau"));
  EXPECT_TRUE(
      refuses({Kind::strip, std::vector(11, 1.0), std::vector(9091, 1.0)}, "100001 points"));
}

}  // namespace
}  // namespace adsweep::probes
