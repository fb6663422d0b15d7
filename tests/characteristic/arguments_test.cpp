#include "adsweep/characteristic/event_horizon.hpp"
#include "adsweep/characteristic/hand_over.hpp"
#include "characteristic/states.hpp"
#include "support/support.hpp"

namespace adsweep::characteristic {
namespace {

TEST(RayArguments, DataMustFitAGrid) {
  EXPECT_TRUE(testing::refuses([] { Evolution({}, {}); }, "cannot have 0 points"));
  EXPECT_TRUE(testing::refuses([] { System(17); }, "cannot have 17 points"));
  EXPECT_THROW(Evolution({missing, 1, 0, std::vector<double>(16)}, {}), InputError);
  for (const double share : {0.0, infinity}) {
    EXPECT_THROW(Evolution(empty_ads(), {.step_share = share}), InputError) << share;
  }
  spectral::Fields rates(1, 256);
  EXPECT_TRUE(testing::refuses([&] { System(256).evaluate(1, pack(empty_ads()), rates[0]); },
                               "does not fit"));
}

TEST(RayArguments, AffineDataEndWhereTheyWereSolved) {
  EXPECT_TRUE(testing::refuses([] { AffineData(1, 1, {}, 1, 16); }, "a function b"));
  EXPECT_THROW(AffineData(1, missing, plain_state.b, 1, 16), InputError);
  for (const double z : {0.0, -0.1, 0.61, missing}) {
    EXPECT_TRUE(testing::refuses([&] { std::ignore = wavy_state.solve().data(z, 16); }, "between"));
  }
}

TEST(RayArguments, AFitNeedsRisingPlacesAndOneOfItsDegrees) {
  const std::vector rising{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8};
  EXPECT_THROW(RayFit(1, {}, {}), InputError);
  EXPECT_THROW(RayFit(1, rising, {}), InputError);
  EXPECT_TRUE(testing::refuses(
      [&] {
        RayFit(1, {rising.rbegin(), rising.rend()}, rising);
      },
      "rise"));
  EXPECT_TRUE(testing::refuses([&] { RayFit(1, std::vector<double>(8), rising); }, "rise"));
  const RayFit fit(1, rising, rising);
  for (const int degree : {-1, fit.highest_degree() + 1}) {
    EXPECT_TRUE(testing::refuses([&] { std::ignore = fit.data(degree); }, "degree"));
    EXPECT_TRUE(testing::refuses([&] { std::ignore = fit.misfit(degree); }, "degree"));
  }
  EXPECT_TRUE(std::isnan(mass_from_gradients(empty_ads(), {}).value));
  EXPECT_TRUE(std::isnan(radius_of_area(1, -1)));
}

TEST(RayArguments, LightPastTheEdgeIsMissing) {
  const Evolution evolution(empty_ads(), {});
  History history;
  EXPECT_TRUE(history.trace_back(0.1).empty());
  history.record(evolution);
  for (const double rho : {-0.1, 0.6, missing}) {
    EXPECT_TRUE(std::isnan(history.trace_back(rho).at(0))) << rho;
  }
}

TEST(RayArguments, NothingIsExtrapolatedPastTheEdge) {
  const Evolution evolution(wavy_state.data(16), {});
  for (const double rho : {-0.1, 1.01 * evolution.depth(), missing}) {
    EXPECT_TRUE(std::isnan(Observer(evolution).point(rho).mass.value)) << rho;
    EXPECT_TRUE(std::isnan(AffineView(evolution).z(rho))) << rho;
    EXPECT_TRUE(std::isnan(AffineView(evolution).at(2 * rho).b)) << rho;
  }
}

TEST(RayArguments, TimeDoesNotRunBackwards) {
  Evolution evolution(empty_ads(), {});
  for (const double until : {0.9, missing}) {
    EXPECT_TRUE(testing::refuses([&] { evolution.step(until); }, "before the current tau"));
  }
}

// The caller is the one who judges a run that has blown up, so that a step of it is no misuse.
TEST(RayArguments, AStateThatIsNoNumberCanBeStepped) {
  RayData data = empty_ads();
  data.mass = missing;
  Evolution evolution(data, {});
  for (int i = 0; i < 3; ++i) evolution.step();
  EXPECT_TRUE(std::isnan(boundary_sample(evolution).eps));
}

TEST(RayArguments, AnEmptySpacetimeHandsNothingOver) {
  const adm::Evolution evolution(profile::Profile("cosh(x)"), {0.2, adm::Lapse::fourth, 16, 2});
  EXPECT_FALSE(HandOver::follow(horizon::Spacetime(evolution, 0, false), 0.1, 0.2, 96));
}

}  // namespace
}  // namespace adsweep::characteristic
