#include "adsweep/profile/profile.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "adsweep/profile/early_series.hpp"
#include "support/support.hpp"

namespace adsweep::profile {
namespace {

TEST(Profile, TheFirstGuessOfCoshIsInClosedForm) {
  EXPECT_NEAR(Profile("cosh(x)").u0_fg(), pi / 2 / gamma_scale, 1e-11);
}

TEST(Profile, AnotherScaleIsTheSameState) {
  const Profile scaled("cosh(3x)");
  EXPECT_NEAR(scaled.u0_fg(), pi / 2 / gamma_scale, 1e-11);
  EXPECT_NEAR(static_cast<double>(scaled.series().scale), 1.0 / 3, 1e-15);
  EXPECT_NE(describe_rescaling(scaled.series()), "");
  EXPECT_EQ(describe_rescaling(Profile("cosh(x)").series()), "");
}

TEST(Profile, EndsAtAPoleOrAZero) {
  for (const char* text : {"1 + x^2/(2*(1 - x/4))", "1 + x^2/2 - 9/64*x^3"}) {
    const Profile profile(text);
    EXPECT_TRUE(profile.is_singular()) << text;
    EXPECT_NEAR(gamma_scale * profile.reach(), 4, 1e-3) << text;
  }
}

TEST(Profile, NoBumpIsTooNarrowToBeSeen) {
  for (const double centre : {0.0123, 0.37, 0.9}) {
    for (const char* shape :
         {"exp(-1e10 {0}^2)", "2^(-1e10 {0}^2)", "(1 + 1e9 {0}^2)^-8", "exp(-(3e4 {0})^8)",
          "1/(1 + (3e4 {0})^20)", "(tanh(1e6 {0} + 30) - tanh(1e6 {0} - 30))/2"}) {
      const std::string bump = fmt::format(fmt::runtime(shape), fmt::format("(x - {})", centre));
      const Profile profile("1 + x^2/2 + 0.001*" + bump);
      EXPECT_NEAR(static_cast<double>(std::exp(profile.log_c0(centre / gamma_extended))),
                  1.001 + centre * centre / 2, 1e-9)
          << bump;
    }
  }
  const Profile dip("1 + x^2/2 - 3 exp(-3e7 (x - 1)^2)");
  EXPECT_TRUE(dip.is_singular());
  EXPECT_NEAR(gamma_scale * dip.reach(), 1 - std::sqrt(std::log(2.0) / 3e7), 1e-5);
}

TEST(Profile, RemovableSingularitiesAreNone) {
  const Profile profile("(sinh(x)/x)^3");
  EXPECT_FALSE(profile.is_singular());
  EXPECT_NEAR(static_cast<double>(profile.log_c0(1e-4L / gamma_extended)), 5e-9 - 1e-16 / 60,
              1e-18);
}

TEST(Profile, VPlusPassesTheZeroOfItsSquareRoot) {
  const Profile profile("v_plus = tan(x) - tanh(x)");  // this is cosh(x)
  for (const long double x : {0.001L, 1.0L, 1.5708L, 2.2L}) {
    EXPECT_NEAR(static_cast<double>(profile.log_c0(x / gamma_extended) - std::log(std::cosh(x))), 0,
                1e-11);
  }
}

TEST(Profile, ThePublishedVPlusRowsMatchTheReference) {
  const auto read = [](const char* path) {
    return nlohmann::json::parse(testing::read_source(path));
  };
  const auto reference = read("tests/data/check-values.json").at("c0_of_v_plus_rows");
  const auto profiles = read("sweeps/table1.json").at("profiles");
  for (const int row : {19, 21, 22}) {
    const Profile profile("v_plus = " + profiles[row - 1].at("v_plus").get<std::string>());
    for (std::size_t i = 0; i < reference.at("x").size(); ++i) {
      const long double u = reference["x"][i].get<double>() / gamma_extended;
      EXPECT_NEAR(static_cast<double>(std::exp(profile.log_c0(u))),
                  reference[std::to_string(row)][i].get<double>(), 1e-10)
          << row;
    }
  }
}

TEST(EarlySeries, TheFirstTermComesFromTheCubicOne) {
  const auto series = early_series(boundary_series(define("1 + x^2/2 + 3x^3"), 41), 40);
  EXPECT_EQ(series.coefficients.size(), 40U);
  EXPECT_NEAR(series.coefficients[0], 1, 1e-15);
  EXPECT_NEAR(series.coefficients[1], 3 * 3, 1e-13);
  EXPECT_THROW(early_series(boundary_series(define("cosh(x)"), 10), 10), InputError);
}

}  // namespace
}  // namespace adsweep::profile
