// Holds the program's constants and formulas against the scripts in tools/ that derive them.

#include <gsl/gsl_sf_gamma.h>

#include "adsweep/adm/observables.hpp"
#include "adsweep/hydro/attractor.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/transient.hpp"
#include "support/derivation.hpp"

namespace adsweep::adm {
namespace {

using testing::SlowDerivation;
using testing::value_of;

/// With a stretch and a cubic term, no derivative of a field vanishes by accident.
const profile::Profile& lopsided() {
  static const profile::Profile profile("1 + x^2/2 + x^3/3");
  return profile;
}
constexpr double cutoff = 0.2;
constexpr std::array all_lapses{Lapse::first, Lapse::second, Lapse::third, Lapse::fourth};

TEST_F(SlowDerivation, OfTheGradientSeries) {
  const auto derived =
      derive("derive_gradient_series.py", "--order=" + std::to_string(hydro::highest_order));
  for (const auto& [key, coded] :
       {std::pair{"f", hydro::f_coefficients()}, {"t", hydro::temperature_coefficients()}}) {
    ASSERT_GT(coded.size(), static_cast<std::size_t>(hydro::best_order));
    for (std::size_t k = 0; k < coded.size(); ++k) {
      EXPECT_DOUBLE_EQ(coded[k], std::stod(derived.at(key).at(k).get<std::string>())) << key << k;
    }
  }
}

// The shipped table rests on 240 orders. Sixty take seconds, and must agree within their error.
TEST_F(SlowDerivation, OfTheAttractorAndItsModes) {
  using Complex = std::complex<double>;
  const auto complex = [](const nlohmann::json& pair) { return Complex(pair.at(0), pair.at(1)); };
  const auto derived = derive("derive_attractor.py", "--order=60");
  const auto& sum = derived.at("sum");
  ASSERT_GT(sum.at("w").size(), 5U);
  for (std::size_t i = 0; i < sum.at("w").size(); ++i) {
    EXPECT_NEAR(hydro::attractor(sum["w"][i]).value, sum["value"][i],
                sum["error"][i].get<double>() + 1e-14);
  }
  for (std::size_t n = 0; n < hydro::modes().size(); ++n) {
    const hydro::Mode& coded = hydro::modes().at(n);
    const auto& mode = derived.at("modes").at(n);
    EXPECT_LT(std::abs(coded.Omega - complex(mode.at("Omega"))), 1e-13);
    EXPECT_LT(std::abs(coded.beta - complex(mode.at("beta"))), 1e-13);
    for (std::size_t k = 0; k < coded.phi.size(); ++k) {
      // The coarser grid of this derivation loses a digit with each order.
      EXPECT_LT(std::abs(coded.phi.at(k) - complex(mode.at("phi").at(k))),
                1e-15 * std::pow(10, k + 1));
    }
  }

  // The lowest mode decides the large orders, which ties the two derivations together:
  // a[k] -> Re[S/(i pi) sum of phi[j] Gamma(k + beta - j)/Omega^(k + beta - j)].
  const auto known =
      nlohmann::json::parse(testing::read_source("tests/data/attractor-values.json"));
  const hydro::Mode& lowest = hydro::modes()[0];
  for (int k = 50; k <= 60; ++k) {
    Complex law;
    for (int j = 0; j < std::ssize(lowest.phi); ++j) {
      const Complex z = lowest.beta + static_cast<double>(k - j);
      gsl_sf_result size, angle;
      gsl_sf_lngamma_complex_e(z.real(), z.imag(), &size, &angle);
      law += lowest.phi.at(j) * std::exp(Complex(size.val, angle.val) - z * std::log(lowest.Omega));
    }
    law *= complex(known.at("stokes")) / Complex(0, pi);
    EXPECT_NEAR(derived.at("anisotropy").at(k), law.real(), 2e-8 * std::abs(law)) << k;
  }
}

// The coded formulas use the constraints, so the two agree on solutions only.
TEST_F(SlowDerivation, OfTheBoundaryStressTensor) {
  const auto derived = derive("derive_boundary.py", "stress-tensor");
  for (const Lapse lapse : all_lapses) {
    Evolution evolution(lopsided(), {cutoff, lapse, 64, 2, 1.5});
    while (evolution.time() < 0.1) evolution.step();
    const spectral::Fields& state = evolution.state();
    std::map<std::string, double> symbols{{"t", evolution.time()}, {"a2", evolution.point(0).a2}};
    for (const auto& [name, row] : std::map<std::string, Variable>{
             {"beta", beta}, {"chi", chi}, {"delta", delta}, {"l", l}, {"m", m}, {"p", p}}) {
      const spectral::Jet jet = evolution.grid().at_boundary(state[row]);
      symbols[name] = row == beta || row == chi ? boundary_value(state, row) : jet.value;
      symbols[name + "1"] = jet.first;
      symbols[name + "2"] = jet.second;
    }
    const StressTensor coded = boundary_stress_tensor(evolution);
    EXPECT_NEAR(coded.energy_density, value_of(derived.at("eps"), symbols), 1e-7);
    EXPECT_NEAR(coded.transverse_pressure, value_of(derived.at("p_T"), symbols), 1e-7);
  }
}

TEST_F(SlowDerivation, OfTheTaylorStart) {
  const auto derived = derive("derive_boundary.py", "taylor-start");
  for (const Lapse lapse : all_lapses) {
    const adm::Setup setup{cutoff, lapse, 24, 2, 1.5};
    const Evolution evolution(lopsided(), setup);
    const spectral::Fields& now = evolution.state();
    const spectral::Fields before = initial_data(lopsided(), evolution.grid(), setup.stretch);
    const double t = evolution.time();
    for (const int j : {4, 12, 20}) {
      const Point x = evolution.point(j);
      // The second lapse is divided by 1 + b^2 u/u0.
      const double damping = form_of(lapse).damped ? 2 * x.u / (evolution.grid().u0() + x.u) : 0;
      const std::map<std::string, double> symbols{
          {"u", x.u},
          {"a", x.a},
          {"a1", x.a1},
          {"a2", x.a2},
          {"chi1", x.chi1},
          {"chi2", x.chi2},
          {"delta", before[delta][j]},
          {"delta1", x.delta1},
          {"nu_by_beta", form_of(lapse).beta_power - damping},
          {"nu_by_chi", form_of(lapse).chi_power}};
      const std::map<std::string, double> coded{
          {"beta", (now[beta][j] + boundary_value(now, beta)) / (t * t)},
          {"chi", (now[chi][j] + boundary_value(now, chi) - before[chi][j]) / (t * t)},
          {"delta", (now[delta][j] - before[delta][j]) / (t * t)},
          {"l", (now[l][j] - 1) / (t * t)},
          {"m", now[m][j] / t},
          {"p", now[p][j] / t}};
      for (const auto& [name, term] : coded) {
        // The derivatives are read just after the start, where they have changed by O(t^2).
        EXPECT_NEAR(term, value_of(derived.at(name), symbols), 1e-4 * (1 + std::abs(term)))
            << name << " at point " << j << " with lapse " << static_cast<int>(lapse);
      }
    }
  }
}

}  // namespace
}  // namespace adsweep::adm
