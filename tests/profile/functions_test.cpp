// Special functions, Chebyshev series with a range, and states on a ray.

#include <fmt/format.h>
#include <gsl/gsl_sf_bessel.h>

#include "adsweep/profile/chebyshev.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "support/support.hpp"

namespace adsweep::profile {
namespace {

using testing::refuses;

RayState on_ray(const std::string& b, double tau0 = 0.2, double eps0 = 2) {
  Definition definition = define(b, {}, {}, Kind::b);
  definition.tau0 = tau0;
  definition.eps0 = eps0;
  return RayState(definition);
}

// ln C0 is the integral of the formula's derivative, and a Taylor series below x = 1/32, so its
// values test the function, its derivative and its series.
TEST(Functions, HaveTheValuesOfAnotherLibrary) {
  const std::vector<std::pair<std::string, std::function<double(double)>>> cases{
      {"BesselJ[0, 3x]", [](double x) { return gsl_sf_bessel_J0(3 * x); }},
      {"BesselJ[-3, 1 - x^2]", [](double x) { return gsl_sf_bessel_Jn(-3, 1 - x * x); }},
      {"BesselI[3, -x]", [](double x) { return gsl_sf_bessel_In(3, -x); }},
      {"BesselI[1, x]/x", [](double x) { return gsl_sf_bessel_I1(x) / x; }},
      {"BesselK[2, 1 + x]", [](double x) { return gsl_sf_bessel_Kn(2, 1 + x); }},
      {"BesselY[1, 1 + x]", [](double x) { return gsl_sf_bessel_Y1(1 + x); }},
      {"Sinc[2x]", [](double x) { return std::sin(2 * x) / (2 * x); }},
      {"Sinc[x - 1]", [](double x) { return x == 1 ? 1 : std::sin(x - 1) / (x - 1); }},
      {"ChebyshevT[7, x/2 - 1]", [](double x) { return std::cos(7 * std::acos(x / 2 - 1)); }},
      {"chebyshev(x, [-4, 4], [1, 0, -1, 0.5])", [](double x) {
         return 1 - std::cos(2 * std::acos(x / 4)) + std::cos(3 * std::acos(x / 4)) / 2;
       }}};
  for (const auto& [text, function] : cases) {
    const Profile profile(define("1 + x^2/2 + x^3/100 " + text), 3.5 / gamma_scale);
    ASSERT_GT(profile.reach() * gamma_scale, 3.4) << text;
    for (const double x : {0.03, 0.4, 1.0, 3.3}) {
      const auto rise = static_cast<double>(std::expm1(profile.log_c0(x / gamma_extended)));
      EXPECT_NEAR((rise - x * x / 2) * 100 / (x * x * x), function(x), 1e-11)
          << text << " at " << x;
    }
  }
}

TEST(Range, AProfileEndsWithItsSeries) {
  for (const double end : {0.01, 0.7, 1.0, 5.0}) {
    // The rescaling by 1/2 doubles the reach.
    const Profile profile(
        fmt::format("1 + 2x^2 + x^3 chebyshev(x/(1 + x), [0, {0}/(1 + {0})], [0.1, 0.01])", end));
    EXPECT_NEAR(profile.reach() * gamma_scale, 2 * end, 1e-14);
    EXPECT_EQ(profile.ending(), Ending::table_end);
    EXPECT_FALSE(profile.is_singular());
    EXPECT_TRUE(std::isfinite(profile.log_c0(profile.reach())));
    EXPECT_TRUE(std::isnan(profile.log_c0(1.001 * profile.reach())));
    EXPECT_NE(profile.describe_ending().find(fmt::format("ends too soon, at x = {:g} ", end)),
              std::string::npos);
  }
  EXPECT_EQ(Profile("1 + x^2/2 + x^3 chebval(x, [0.1, 0.01])").ending(), Ending::far_enough);
}

TEST(Range, AStateOnARayEndsWithItsSeries) {
  std::vector<double> coefficients(250);
  for (int k = 0; k < 250; ++k) coefficients[k] = std::sin(k + 1) * std::pow(0.9, k);
  const RayState state = on_ray(chebyshev_text(coefficients, 1.3));
  EXPECT_EQ(state.reach(), 1.3);
  EXPECT_EQ(state.landmarks(5).back(), 1.3);
  for (const double z : {0.0, 1e-5, 0.01, 0.5, 1.3}) {
    double sum = 0;
    for (int k = 0; k < 250; ++k) sum += coefficients[k] * std::cos(k * std::acos(2 * z / 1.3 - 1));
    EXPECT_NEAR(static_cast<double>(state.b(z)), sum, 1e-12) << z;
  }
  EXPECT_TRUE(std::isnan(state.b(1.3001)));
}

TEST(Ending, CancellationIsToldFromASingularity) {
  // (1 - x/8)^60, multiplied out: its terms reach 1e17 at x = 8.
  std::string expanded = "1";
  long double binomial = 1;
  for (int k = 1; k <= 60; ++k) {
    binomial = binomial * (61 - k) / k;
    expanded += fmt::format(" + {}*(-x/8)^{}", static_cast<double>(binomial), k);
  }
  const Profile cancelling(fmt::format("1 + x^2/2 ({})", expanded));
  EXPECT_EQ(cancelling.ending(), Ending::cancellation);
  EXPECT_NE(cancelling.describe_ending().find("cancellation"), std::string::npos);
  for (const char* text : {"1 + x^2/2 - x^3/6", "1 + x^2/(2*(1 - x/4))", "1 + x^2/2 sqrt(1 - x)",
                           "(1 + x^2/2)*(1 - x^3)^4", "1 + x^2/2 - 3 exp(-3e7 (x - 1)^2)"}) {
    EXPECT_EQ(Profile(text).ending(), Ending::singularity) << text;
  }
}

TEST(RayState, GivesBWithoutRescaling) {
  const RayState state = on_ray("b(z) = 12cos(5z) - 10z", 0.3, 1);
  EXPECT_EQ(state.tau0(), 0.3);
  EXPECT_EQ(state.eps0(), 1);
  EXPECT_EQ(state.reach(), infinity);
  for (const double z : {0.0, 0.02, 0.7}) {
    EXPECT_NEAR(static_cast<double>(state.b(z)), 12 * std::cos(5 * z) - 10 * z, 1e-14);
  }
  EXPECT_EQ(on_ray("0").b(0.5), 0);
  EXPECT_NEAR(static_cast<double>(on_ray("(exp(z) - 1 - z)/z^2").b(1e-9)), 0.5 + 1e-9 / 6, 1e-16);
}

TEST(RayState, LandmarksFindANarrowBump) {
  const RayState state = on_ray("exp(-1e9 (z - 0.4)^2)");
  long double highest = 0;
  for (const double z : state.landmarks(1)) highest = std::max(highest, state.b(z));
  EXPECT_GT(highest, 0.5);
}

TEST(RayState, RefusalsGiveTheCause) {
  EXPECT_TRUE(refuses([] { on_ray("1/z"); }, "not analytic at z = 0"));
  EXPECT_TRUE(refuses([] { on_ray("z", 0); }, "tau0 must be a positive"));
  EXPECT_TRUE(refuses([] { on_ray("z", 1, missing); }, "eps0 must be a positive"));
  EXPECT_TRUE(refuses([] { on_ray("C0 = cosh(x)"); }, "b = FORMULA"));
  EXPECT_TRUE(refuses([] { Profile("b = z"); }, "not a state on a ray"));
  EXPECT_TRUE(refuses([] { RayState{Definition{}}; }, "no formula"));
  EXPECT_TRUE(refuses([] { Profile{Definition{}}; }, "no formula"));
}

}  // namespace
}  // namespace adsweep::profile
