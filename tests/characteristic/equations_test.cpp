#include "adsweep/characteristic/equations.hpp"

#include "adsweep/characteristic/ray_fit.hpp"
#include "characteristic/states.hpp"
#include "support/derivation.hpp"

namespace adsweep::characteristic {
namespace {

using testing::SlowDerivation;

void expect_pointwise_equations(const std::map<std::string, double>& s) {
  const double tau = s.at("tau"), rho = s.at("rho"), p = s.at("P"), mass = s.at("M");
  const Place place = place_at(tau, rho);
  const Point point{tau,
                    rho,
                    {p, s.at("P_r"), missing},
                    {s.at("nu"), s.at("nu_r"), s.at("nu_t")},
                    {mass, s.at("M_r"), s.at("M_t")},
                    {s.at("W"), s.at("W_r"), s.at("W_t")}};
  // With g = 0, h is 1 and M is constant. The gradient squared goes as 1/h.
  const Gradient gradient{rho, std::exp(s.at("nu")) * s.at("gradient_squared")};
  std::map<std::string, double> ours{
      {"expansion", expansion(tau, rho, mass)},
      {"outgoing_speed", outgoing_speed(tau, rho, mass)},
      {"focusing_source", focusing_source(place, p)},
      {"M_r", mass_source(place, std::expm1(s.at("nu")) / std::pow(rho, 5))},
      {"wave_source", wave_source(place, p, mass)},
      {"g_t", shear_rate(place, p, mass, s.at("W"))},
      {"boundary_mass_rate", boundary_mass_rate(tau, mass, p)},
      {"constraint", constraint(point)},
      {"M", mass_from_gradients({tau, rho, 0, std::vector<double>(16)}, {gradient}).value}};
  if (s.contains("curvature")) ours["curvature"] = curvature_invariant(point);
  for (const auto& [name, value] : ours) {
    EXPECT_NEAR(value, s.at(name), 1e-10 * (1 + std::abs(value))) << name;
  }
}

/// Integrates the derived y'' and M' by the classical Runge-Kutta method, down to the z at which
/// AffineData puts the apparent horizon. There the expansion must vanish, and the areas agree.
void expect_affine_equations(const nlohmann::json& derived) {
  const std::vector<std::string> names{"tau", "rho", "shear_r", "y", "y_r"};
  const auto bend = profile::parse(derived.at("y_rr").get<std::string>(), names);
  const auto mass_slope = profile::parse(derived.at("M_r").get<std::string>(), names);
  const KnownState& state = wavy_state;
  using Values = std::array<double, 3>;  // y, y' and M
  // The variable is ln z, in which y ~ z^5 keeps its relative accuracy.
  const auto rates = [&](double log_z, const Values& v) {
    const double z = std::exp(log_z);
    const double k = cube(z) * (4 * state.b(z) - z * (60 * std::sin(5 * z) + 10));
    const std::array at{state.tau0, z, k, v[0], v[1]};
    return Values{z * v[1], z * static_cast<double>(constant_value(bend, at)),
                  z * static_cast<double>(constant_value(mass_slope, at))};
  };
  const auto moved = [](Values v, double by, const Values& rate) {
    for (std::size_t i = 0; i < v.size(); ++i) v[i] += by * rate[i];
    return v;
  };

  const AffineData affine = state.solve();
  const double z = affine.horizon();
  constexpr int steps = 12'000;
  constexpr double h = 0.002;
  Values v{0, 0, -1.5 * std::pow(pi, 4) * state.tau0 * state.eps0};
  for (int i = -steps; i < 0; ++i) {
    const double from = std::log(z) + i * h;
    const Values a = rates(from, v);
    const Values b = rates(from + h / 2, moved(v, h / 2, a));
    const Values c = rates(from + h / 2, moved(v, h / 2, b));
    const Values d = rates(from + h, moved(v, h, c));
    v = moved(moved(moved(moved(v, h / 6, a), h / 3, b), h / 3, c), h / 6, d);
  }
  EXPECT_NEAR(expansion(state.tau0, z, v[2]), 0, 1e-10);
  EXPECT_NEAR(entropy_at(state.tau0, affine.data(z, 16).depth),
              entropy_at(state.tau0, z) * cube(1 + v[0]), 1e-10);
}

TEST_F(SlowDerivation, OfTheCharacteristicEquations) {
  const auto derived = derive("derive_characteristic.py", "--samples=200");
  const auto points = derived.at("points").get<std::vector<Symbols>>();
  ASSERT_EQ(points.size(), 200U);
  ASSERT_TRUE(points[1].contains("curvature"));
  for (const Symbols& point : points) expect_pointwise_equations(point);
  expect_affine_equations(derived.at("affine"));
}

}  // namespace
}  // namespace adsweep::characteristic
