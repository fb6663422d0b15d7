#include "adsweep/profile/profile.hpp"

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
}

}  // namespace
}  // namespace adsweep::profile
