#include <climits>

#include "adsweep/profile/chebyshev.hpp"
#include "adsweep/profile/early_series.hpp"
#include "adsweep/profile/fit.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "support/support.hpp"

namespace adsweep::profile {
namespace {

Definition on_a_ray(Definition definition) {
  definition.tau0 = definition.eps0 = 1;
  return definition;
}

TEST(ProfileArguments, NothingIsMadeOfNothing) {
  EXPECT_THROW(Profile{Definition{}}, InputError);
  EXPECT_THROW(RayState{Definition{}}, InputError);
  EXPECT_THROW(RayState{define("b = z")}, InputError);
  EXPECT_THROW(rough_u0_fg({}), InputError);
  EXPECT_THROW(constant_value({}, {}), InputError);
  EXPECT_THROW(early_series(BoundarySeries{}, 1), InputError);
  EXPECT_THROW(chebyshev_text({}, 1), InputError);
  EXPECT_THROW(fit({}, Kind::c0), InputError);
  EXPECT_THROW(fit(std::vector<Point>(20, {missing, 1}), Kind::b), InputError);
  EXPECT_FALSE(energy_density({}, 0.1).established());
}

TEST(ProfileArguments, AParameterMustBeANumber) {
  for (const double value : {missing, infinity}) {
    EXPECT_TRUE(testing::refuses([&] { Profile(define("cosh(x) + a x^50", {"a"}, {value})); },
                                 "the parameter a must be a finite number"));
    EXPECT_TRUE(testing::refuses([&] { RayState(on_a_ray(define("b = a z", {"a"}, {value}))); },
                                 "the parameter a must be a finite number"));
  }
}

TEST(ProfileArguments, AnOrderHasBounds) {
  for (const int order : {-2, -100, INT_MAX}) {
    for (const char* text : {"cosh(x)", "b = z"}) {
      EXPECT_TRUE(
          testing::refuses([&] { check_admissible(on_a_ray(define(text)), order); }, "order"));
    }
    EXPECT_THROW(early_series(Profile("cosh(x)").series(), order), InputError);
  }
}

TEST(ProfileArguments, AProfileHasNoValueOutsideItsReach) {
  for (const char* text : {"cosh(x)", "1 + x^2/(2*(1 - x/4))"}) {
    const Profile profile(text);
    for (const double u : {-0.1, 1.001 * profile.reach(), infinity, missing}) {
      EXPECT_TRUE(std::isnan(profile.log_c0(u))) << text << " at " << u;
    }
  }
  EXPECT_TRUE(testing::refuses([] { Profile(define("1 + x^2/2"), infinity); }, "reach"));
}

}  // namespace
}  // namespace adsweep::profile
