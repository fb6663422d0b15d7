#include "adsweep/profile/fit.hpp"

#include <random>

#include "adsweep/profile/ray_state.hpp"
#include "support/support.hpp"

namespace adsweep::profile {
namespace {

using testing::refuses;
using Curve = std::function<double(double)>;

double saturating(double x) { return 1 + x * x / (2 * (1 + x * x)); }

std::vector<Point> tabulate(const Curve& curve, double end, int count, double noise = 0,
                            unsigned seed = 1) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  std::vector<Point> points;
  for (int i = 0; i < count; ++i) {
    const double x = end * i / (count - 1);
    points.push_back({x, curve(x) + noise * normal(random)});
  }
  return points;
}

/// Also between the table's points.
double largest_error(const Profile& profile, const Curve& curve) {
  double largest = 0;
  for (int i = 0; i <= 1009; ++i) {
    const double u = profile.reach() * i / 1009;
    largest = std::max(largest, std::abs(static_cast<double>(std::exp(profile.log_c0(u))) -
                                         curve(gamma_scale * u)));
  }
  return largest;
}

TEST(Fit, GivesBackAnExactTableAndItsRange) {
  const Fit found = fit(tabulate(saturating, 15, 200), Kind::c0);
  const Profile profile(found.formula);
  EXPECT_LT(largest_error(profile, saturating), 1e-10);
  EXPECT_EQ(profile.series().scale, 1);
  EXPECT_NEAR(gamma_scale * profile.reach(), 15, 1e-12);
  EXPECT_EQ(profile.ending(), Ending::table_end);
  EXPECT_EQ(define(found.formula).formula->warning, "");
}

TEST(FitProperty, NoiseIsMeasuredAndNotFitted) {
  for (unsigned seed = 1; seed <= 10; ++seed) {
    SCOPED_TRACE(seed);
    const Fit found = fit(tabulate(saturating, 15, 200, 1e-5, seed), Kind::c0);
    EXPECT_NEAR(found.scatter, 1e-5, 2e-6);
    EXPECT_TRUE(found.misfit_is_noise && found.outliers.empty());
    EXPECT_LE(found.terms, 18U);
    const Profile profile(found.formula);
    EXPECT_EQ(profile.series().scale, 1);
    EXPECT_LT(largest_error(profile, saturating), 3e-5);
  }
}

TEST(Fit, KeepsTheScaleThatTheTableHas) {
  const auto squeezed = [](double x) { return saturating(2 * x); };
  const Profile profile(fit(tabulate(squeezed, 6, 200), Kind::c0).formula);
  EXPECT_NEAR(static_cast<double>(profile.series().scale), 0.5, 1e-7);
  // With few and noisy points, a curve that starts as x^2/2 could still bend towards them.
  const Fit rough = fit(tabulate([](double x) { return std::cosh(2 * x); }, 2, 30, 1e-3), Kind::c0);
  EXPECT_NEAR(static_cast<double>(Profile(rough.formula).series().scale), 0.5, 0.03);
}

TEST(FitProperty, NoiseDoesNotHideAnotherScale) {
  int fitted = 0;
  for (unsigned seed = 1; seed <= 12; ++seed) {
    try {
      const Fit found =
          fit(tabulate([](double x) { return std::cosh(2 * x); }, 4, 40, 1e-4, seed), Kind::c0);
      EXPECT_NEAR(static_cast<double>(Profile(found.formula).series().scale), 0.5,
                  found.input_error / 4)
          << seed;
      ++fitted;
    } catch (const InputError& error) {
      EXPECT_NE(std::string(error.what()).find("how C0 begins"), std::string::npos);
    }
  }
  EXPECT_GE(fitted, 6);
}

TEST(Fit, GivesAStateOnARay) {
  const auto b = [](double z) { return 12 * std::cos(5 * z) - 10 * z; };
  Definition definition = define(fit(tabulate(b, 2, 100), Kind::b).formula);
  definition.tau0 = definition.eps0 = 1;
  const RayState state(definition);
  EXPECT_NEAR(state.reach(), 2, 1e-14);
  for (const double z : {0.0, 0.011, 1.234, 2.0})
    EXPECT_NEAR(static_cast<double>(state.b(z)), b(z), 1e-11);
}

TEST(Fit, SaysWhatIsNotNoise) {
  const auto kinked = [](double x) { return saturating(x) + 0.01 * std::max(x - 3, 0.0); };
  EXPECT_FALSE(fit(tabulate(kinked, 10, 400), Kind::c0).misfit_is_noise);
  std::vector<Point> mistyped = tabulate(saturating, 10, 200, 1e-5);
  mistyped[77].value += 0.01;
  EXPECT_EQ(fit(mistyped, Kind::c0).outliers, std::vector{mistyped[77].at});
  // These points are too far apart for the bend at x = 1, which their misfit does not show.
  const Fit coarse = fit(tabulate(saturating, 40, 200), Kind::c0);
  const double error = largest_error(Profile(coarse.formula), saturating);
  EXPECT_GT(error, 1000 * coarse.largest_misfit);
  EXPECT_GT(coarse.uncertainty, error / 3);
}

TEST(Fit, RefusalsGiveTheCause) {
  const auto refused = [](const std::vector<Point>& points, const std::string& cause) {
    return refuses([&] { fit(points, Kind::c0); }, cause);
  };
  EXPECT_TRUE(refused(tabulate([](double x) { return saturating(x) + 0.01 * x; }, 10, 200, 1e-5),
                      "linear term"));
  EXPECT_TRUE(refused(tabulate([](double x) { return saturating(x) + 0.001; }, 10, 200, 1e-5),
                      "C0(0) = 1.00"));
  EXPECT_TRUE(refused(tabulate([](double x) { return std::cos(x); }, 1, 50), "c = -0.5"));
  EXPECT_TRUE(refused(tabulate(saturating, 10, 7), "7 points"));
  const std::vector<Point> whole = tabulate(saturating, 10, 101);
  EXPECT_TRUE(refused({whole.begin() + 30, whole.end()}, "no points from x = 0 to 3"));
  for (const auto& [point, cause] : {std::pair{Point{5, 1}, "two values at x = 5"},
                                     {Point{-1, 1.25}, "x = -1"},
                                     {Point{50, 1.5}, "from x = 10 to 50"},
                                     {Point{3.05, missing}, "nan"}}) {
    std::vector<Point> points = whole;
    points.push_back(point);
    EXPECT_TRUE(refused(points, cause));
  }
}

}  // namespace
}  // namespace adsweep::profile
