#include "adsweep/adm/evolution.hpp"
#include "support/support.hpp"

namespace adsweep::adm {
namespace {

TEST(AdmArguments, AGridNeedsASize) {
  for (const double wanted : {missing, infinity, 1e10}) {
    EXPECT_TRUE(testing::refuses([&] { spectral::fast_size(wanted); }, "intervals"));
  }
  EXPECT_THROW(spectral::Grid(0, 1, 1), InputError);
  EXPECT_THROW(spectral::Fields(1, -9), InputError);
  EXPECT_THROW(spectral::Fields(-1, 9), InputError);
}

TEST(AdmArguments, EveryMemberOfASetupIsChecked) {
  const profile::Profile profile("cosh(x)");
  const adm::Setup good{0.2, Lapse::fourth, 32, 2};
  for (const auto member :
       {&adm::Setup::u0, &adm::Setup::crowding, &adm::Setup::stretch, &adm::Setup::step_share}) {
    for (const double value : {missing, infinity, -infinity, 1e6}) {
      adm::Setup setup = good;
      setup.*member = value;
      EXPECT_THROW(Evolution(profile, setup), InputError) << value;
    }
  }
  EXPECT_TRUE(testing::refuses([&] { Evolution(profile, {0.2, Lapse{}, 32, 2}); }, "lapse"));
  EXPECT_THROW(initial_data_error(profile, {}), InputError);
}

TEST(AdmArguments, AGridPastTheReachOfTheProfileHoldsNoData) {
  const profile::Profile profile("1 + x^2/(2*(1 - x/4))");
  EXPECT_EQ(initial_data_error(profile, {2 * profile.reach(), Lapse::fourth, 32, 2}), infinity);
}

TEST(AdmArguments, AStateMustFitItsGrid) {
  const spectral::Grid grid(32, 0.2, 2);
  spectral::Fields fitting(variables, grid.points());
  spectral::Fields small(1, 1);
  EXPECT_TRUE(testing::refuses([&] { System(grid, Lapse::fourth, small); }, "does not fit"));
  EXPECT_TRUE(
      testing::refuses([&] { System(grid, Lapse::fourth, fitting).evaluate(1, small, fitting[0]); },
                       "does not fit"));

  EXPECT_TRUE(testing::refuses([&] { Stepper({}, small); }, "needs equations"));
  Stepper stepper([](double, const spectral::Fields&, double*) {}, small);
  EXPECT_TRUE(testing::refuses([&] { stepper.start(0, fitting); }, "shape"));
  EXPECT_TRUE(testing::refuses([&] { stepper.step(0, 1, fitting); }, "shape"));
}

}  // namespace
}  // namespace adsweep::adm
