#include <gsl/gsl_integration.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <memory>

#include "adsweep/base/numerics.hpp"
#include "probes/family.hpp"
#include "probes/measure.hpp"
#include "probes/vacuum.hpp"

namespace adsweep::probes {
namespace {

const Resolution fine_surfaces = resolution_at(6);

Point measured(const Bulk& bulk, Kind kind, double tau, double length,
               const Resolution& resolution = fine_surfaces) {
  return measure(bulk, {{{kind, tau, length}}}, resolution).at(0).point;
}

/// The integral of u^k/sqrt(1 - u^(2n)) from 0 to 1.
double moment(int k, int n) { return std::beta((k + 1.0) / (2 * n), 0.5) / (2 * n); }

/// The area in empty AdS between flat edges a distance d apart.
double area_between_flat_edges(int n, double d) {
  return n == 1 ? 2 * std::log(d) : -std::pow(2 * moment(n, n), n) / (n - 1) / std::pow(d, n - 1);
}

/// U = pi^4 eps rho^4 and P = (3/4) pi^4 (p_T - eps/3) rho^4, the leading terms of any state.
Bulk with_stress(double eps, double p_t) {
  return {.first_tau = 0.01, .at = [=](double /*tau*/, double rho) {
            const auto term = [&](double factor) {
              const double cubic = std::pow(pi, 4) * factor * rho * rho * rho;
              return Function{cubic * rho, 0, 4 * cubic};
            };
            return rho > 0.5 ? Geometry{{missing}, {}, {}}
                             : Geometry{term(eps), {}, term(0.75 * (p_t - eps / 3))};
          }};
}

/// At this time the expansion is below rounding, and a rapidity is a distance over tau.
constexpr double static_time = 1e12;

class EachKind : public ::testing::TestWithParam<int> {
 protected:
  const KindInfo info = kind_infos.at(GetParam());
  const Kind kind = parse_kind(info.name);
  const int n = info.dimension();

  [[nodiscard]] double static_length(double d) const {
    return info.apart_in_rapidity ? d / static_time : d;
  }
};

INSTANTIATE_TEST_SUITE_P(Surfaces, EachKind, ::testing::Range(0, 7), [](const auto& test) {
  return std::string(kind_infos.at(test.param).name);
});

TEST_P(EachKind, HasItsClosedFormInEmptyAdS) {
  // An edge that extends along the rapidity is a hyperbola, and flat only at late times.
  const double tau = info.longitudinal == 1 ? static_time : 3;
  for (const double length : {0.1, 0.7}) {
    const Point point = measured({.first_tau = 0.01}, kind, tau, length);
    const double d = proper_length(info, tau, length);
    const double area = std::pow(tau, info.longitudinal) * area_between_flat_edges(n, d);
    EXPECT_NEAR(point.value.value / area, 1, 1e-10);
    EXPECT_NEAR(point.z_tip * 2 * moment(n, n) / d, 1, 1e-10);
    EXPECT_EQ(point.excess.value, 0);
  }
}

TEST(Surfaces, AStripBetweenHyperbolasHasTheAreaOfAnotherCode) {
  EXPECT_NEAR(Vacuum(Kind::strip, fine_surfaces).with_ends(1, 1).area, -0.160075703, 1e-9);
}

TEST_P(EachKind, TheRescaledVacuumIsTheOneThatIsShotDirectly) {
  const Bulk empty;
  Shooter shooter(empty, kind, fine_surfaces);
  Vacuum vacuum(kind, fine_surfaces);
  for (const Tip& tip : {Tip{7, -1}, Tip{0.02, -4}, Tip{n == 1 ? 0.3 : -0.3, 1}}) {
    const Shot shot = shooter.shoot(tip);
    EXPECT_NEAR(vacuum.with_ends(shot.tau, shot.length).area / shot.area, 1, 1e-10);
  }
}

TEST_P(EachKind, MeetsTheQuadratureOfAStaticBrane) {
  const std::unique_ptr<gsl_integration_glfixed_table,
                        decltype(&gsl_integration_glfixed_table_free)>
      rule(gsl_integration_glfixed_table_alloc(100), gsl_integration_glfixed_table_free);
  for (const double share : {0.5, 0.9, 0.99}) {  // of the horizon's depth, 1/pi
    // What the brane adds to the length and the area at a fixed tip, over rho/tip = 1 - v^2.
    double more_length = 0, more_area = 0;
    for (std::size_t i = 0; i < rule->n; ++i) {
      double v = 0, weight = 0;
      gsl_integration_glfixed_point(0, 1, i, &v, &weight, rule.get());
      const double u = 1 - v * v;
      const double term = 2 * v * weight * std::expm1(-std::log1p(-std::pow(share * u, 4)) / 2) /
                          std::sqrt(-std::expm1(2 * n * std::log1p(-v * v)));
      more_length += term * std::pow(u, n);
      more_area += term / std::pow(u, n);
    }
    const double tip = share / pi;
    const double d = 2 * tip * (moment(n, n) + more_length);
    const double area =
        area_between_flat_edges(n, 2 * tip * moment(n, n)) + 2 * more_area / std::pow(tip, n - 1);

    const Point point = measured(with_stress(1, 1.0 / 3), kind, static_time, static_length(d));
    const double unit = std::pow(static_time, info.longitudinal);
    const double excess = area - area_between_flat_edges(n, d);
    EXPECT_NEAR(point.value.value / unit / area, 1, 1e-10) << share;
    EXPECT_NEAR(point.excess.value / unit / excess, 1, 1e-10) << share;
    EXPECT_NEAR(point.z_tip / tip, 1, 1e-10) << share;
  }
}

TEST_P(EachKind, ShortLengthsMeasureThePressures) {
  const double eps = 1, p_t = 0.6, p_l = eps - 2 * p_t;
  // The shorter of these has an excess far below the rounding of its area.
  for (const auto& [d, distance] : {std::pair{0.01, 1e-5}, {1e-6, 1e-10}}) {
    const double law = 0.75 * std::pow(pi, 4) * std::pow(static_time, info.longitudinal) *
                       std::pow(d / (2 * moment(n, n)), 5 - n) *
                       (moment(4 + n, n) * (info.apart_in_rapidity ? p_l : p_t) +
                        moment(4 - n, n) * (info.transverse * p_t + info.longitudinal * p_l));
    const Point point = measured(with_stress(eps, p_t), kind, static_time, static_length(d));
    EXPECT_NEAR(point.excess.value / law, 1, distance) << d;
    EXPECT_LT(point.excess.relative_error(), distance) << d;
  }
}

/// No solution of Einstein's equations, but each function depends on both coordinates.
Bulk uneven_bulk() {
  return {.first_tau = 0.01, .at = [](double tau, double rho) {
            const auto term = [&](double factor, int power, double rate) {
              const double value = factor * std::pow(rho, power) * std::exp(rate * tau);
              return Function{value, rate * value, power * value / rho};
            };
            return rho > 1 ? Geometry{{missing}, {}, {}}
                           : Geometry{term(60, 4, -1), term(-20, 5, 0.5), term(9, 4, -2)};
          }};
}

TEST_P(EachKind, TheAreaGrowsWithTheLengthAsTheMomentum) {
  const Bulk bulk = uneven_bulk();
  const double tau = 1, length = 0.4, h = 2e-3;
  const auto area = [&](int i) { return measured(bulk, kind, tau, length + i * h).value.value; };
  const double slope = (8 * (area(1) - area(-1)) - (area(2) - area(-2))) / (12 * h);
  Shooter shooter(bulk, kind, fine_surfaces);
  const Candidates found = Family(bulk, shooter, fine_surfaces, length, tau, tau).ending_at(tau);
  ASSERT_EQ(found.shots.size(), 1U);
  EXPECT_GT(found.shots[0].deformation, 0.03);
  EXPECT_NEAR(slope / found.shots[0].momentum, 1, 1e-7);
}

TEST_P(EachKind, TheFirstOrderExcessErrsAtSecondOrder) {
  const Bulk bulk = uneven_bulk();
  Shooter shooter(bulk, kind, fine_surfaces);
  const Shot shot = shooter.shoot({0.8, std::log(0.03)});
  const double excess =
      shot.area - Vacuum(kind, fine_surfaces).with_ends(shot.tau, shot.length).area;
  const double bound = square(shot.deformation) * shot.momentum * shot.length;
  EXPECT_NEAR(shot.first_order_excess, excess, bound);
  EXPECT_LT(bound, 1e-2 * std::abs(excess));
}

TEST(Surfaces, ThoseOutsideTheBulkHaveNoValueButACause) {
  const auto cause = [](const Bulk& bulk, double tau, double length) {
    const Point point = measured(bulk, Kind::strip, tau, length, resolution_at(0));
    EXPECT_EQ(point.value.established(), point.cause == Cause::none);
    return point.cause;
  };
  Bulk brane = with_stress(1, 1.0 / 3);
  brane.first_tau = 1;
  EXPECT_EQ(cause(brane, 0.5, 0.3), Cause::too_early);
  EXPECT_EQ(cause(brane, 1.2, 0.3), Cause::too_early);
  EXPECT_EQ(cause(brane, 1.5, 0.3), Cause::none);
  EXPECT_EQ(cause(brane, 1000, 30), Cause::too_long);
  const Bulk shallow = with_stress(0, 0);
  EXPECT_EQ(cause(shallow, 10, 0.42), Cause::none);  // its tip has rho = 0.487
  EXPECT_EQ(cause(shallow, 10, 0.44), Cause::too_deep);
}

/// A shell that falls in around tau = 20, and leaves a brane whose horizon has rho = 1.
Bulk vaidya_shell() {
  return {.first_tau = 5, .at = [](double tau, double rho) {
            const double width = 1.0 / 3, step = std::tanh((tau - 20) / width);
            const double mass = (1 + step) / 2, rate = (1 - step * step) / (2 * width);
            const double cube = rho * rho * rho;
            return rho > 20
                       ? Geometry{{missing}, {}, {}}
                       : Geometry{{mass * cube * rho, rate * cube * rho, 4 * mass * cube}, {}, {}};
          }};
}

TEST(Surfaces, InAVaidyaShellThreeStripsCompeteAndTheLeastCounts) {
  const Bulk bulk = vaidya_shell();
  Resolution resolution = resolution_at(3);
  resolution.spacing = 0.02;  // the shell is thin beside its tau
  const double length = 3;
  Shooter shooter(bulk, Kind::strip, resolution);
  Family family(bulk, shooter, resolution, length, 22, 24);
  EXPECT_EQ(family.ending_at(22).shots.size(), 1U);
  EXPECT_EQ(family.ending_at(24).shots.size(), 1U);

  // At first the strip that crosses the shell is the least, and then the one that lies outside it.
  for (const auto& [tau, winner] : {std::pair{22.5, 0}, {23.1, 2}}) {
    const std::vector<Shot> shots = family.ending_at(tau).shots;
    ASSERT_EQ(shots.size(), 3U) << tau;
    EXPECT_LT(shots[winner].area, std::min(shots[1].area, shots[2 - winner].area) - 1e-3) << tau;
    const Point point = measured(bulk, Kind::strip, tau, length, resolution);
    EXPECT_NEAR(point.value.value / shots[winner].area, 1, 1e-7) << tau;
  }

  // A bulk that begins too late to hold the first of the three cannot tell which is the least.
  Bulk late = bulk;
  late.first_tau = family.ending_at(23.1).shots[0].tip.tau + 0.05;
  const Point point = measured(late, Kind::strip, 23.1, length, resolution);
  EXPECT_EQ(point.cause, Cause::competing);
  EXPECT_FALSE(point.value.established());
}

}  // namespace
}  // namespace adsweep::probes
