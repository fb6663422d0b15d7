#include "adsweep/characteristic/system.hpp"

#include <gsl/gsl_integration.h>
#include <gtest/gtest.h>

#include <memory>

#include "adsweep/spectral/simd.hpp"
#include "characteristic/states.hpp"

namespace adsweep::characteristic {
namespace {

double integral_to(double end, const std::function<double(double)>& f) {
  static const std::unique_ptr<gsl_integration_glfixed_table,
                               decltype(&gsl_integration_glfixed_table_free)>
      table(gsl_integration_glfixed_table_alloc(20), gsl_integration_glfixed_table_free);
  double sum = 0;
  for (std::size_t i = 0; i < table->n; ++i) {
    double at = 0, weight = 0;
    gsl_integration_glfixed_point(0, end, i, &at, &weight, table.get());
    sum += weight * f(at);
  }
  return sum;
}

spectral::Fields rates_of(const RayData& data) {
  spectral::Fields rates = pack(data);
  System(static_cast<int>(data.g.size())).evaluate(data.tau, pack(data), rates[0]);
  return rates;
}

TEST(RaySystem, SolvesTheRadialEquationsAsNestedQuadratureDoes) {
  constexpr int n = 32;
  constexpr double tau = 0.4, depth = 0.5, boundary_mass = -30;
  // g = 2 sin(3 rho).
  const auto g_slope = [](double rho) { return 6 * std::cos(3 * rho); };
  const auto p = [&](double rho) { return 6 * std::sin(3 * rho) / rho + g_slope(rho); };
  const auto log_h = [&](double rho) {
    return integral_to(
        rho, [&](double at) { return at * cube(at) * focusing_source(place_at(tau, at), p(at)); });
  };
  const auto mass = [&](double rho) {
    return boundary_mass + integral_to(rho, [&](double at) {
             return mass_source(place_at(tau, at), std::expm1(log_h(at)) / std::pow(at, 5));
           });
  };
  // With rho' = rho s^2, W is the integral of 2 s^2 source(rho') from s = 0 to 1.
  const auto w = [&](double rho) {
    return integral_to(1, [&](double s) {
      const double at = rho * s * s;
      return 2 * s * s * wave_source(place_at(tau, at), p(at), mass(at));
    });
  };

  System system(n);
  RayData data{tau, depth, boundary_mass, {}};
  for (const double x : system.grid().x()) data.g.push_back(2 * std::sin(3 * depth * x));
  spectral::Fields rates = pack(data);
  system.evaluate(tau, pack(data), rates[0]);
  for (const int j : {1, 15, n - 1}) {
    const double x = system.grid().x()[j], rho = depth * x;
    EXPECT_NEAR(system[System::log_h][j], log_h(rho), 1e-12);
    EXPECT_NEAR(system[System::mass][j], mass(rho), 1e-10);
    EXPECT_NEAR(system[System::w][j], w(rho), 1e-10);
    const double at_fixed_rho = shear_rate(place_at(tau, rho), p(rho), mass(rho), w(rho));
    EXPECT_NEAR(rates[0][j], at_fixed_rho + x * rates[0][n + 1] * g_slope(rho), 1e-9);
  }
  EXPECT_EQ(rates[0][0], 0);
  EXPECT_NEAR(rates[0][n], boundary_mass_rate(tau, boundary_mass, 4 * g_slope(0)), 1e-10);
}

TEST(RaySystem, EmptyAdsStaysEmpty) {
  const spectral::Fields rates = rates_of(empty_ads());
  for (int j = 0; j <= 16; ++j) EXPECT_EQ(rates[0][j], 0) << j;
}

TEST(RaySystem, NoLightEntersThroughTheEdge) {
  RayData data = empty_ads();
  for (const double mass : {0.0, -20.0, -39.0, -45.0, -80.0}) {
    data.mass = mass;
    const double edge = rates_of(data)[0][17];
    const double light = outgoing_speed(data.tau, data.depth, mass);
    if (expansion(data.tau, data.depth, mass) > 0) {
      EXPECT_DOUBLE_EQ(edge, light) << mass;
    } else {
      EXPECT_LT(edge, light - 0.01) << mass;
    }
  }
}

TEST(RaySystem, EveryInstructionSetMatchesTheScalarPath) {
  const RayData data = wavy_state.data(40);
  spectral::use_instruction_set("scalar");
  const spectral::Fields scalar = rates_of(data);
  for (const std::string& set : spectral::instruction_sets()) {
    spectral::use_instruction_set(set);
    const spectral::Fields rates = rates_of(data);
    for (int j = 0; j < 42; ++j) EXPECT_NEAR(rates[0][j], scalar[0][j], 1e-10) << set << " " << j;
  }
  spectral::use_instruction_set(spectral::instruction_sets().front());
}

}  // namespace
}  // namespace adsweep::characteristic
