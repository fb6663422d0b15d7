#include "adsweep/adm/equations.hpp"

#include "support/derivation.hpp"

namespace adsweep::adm {
namespace {

using testing::SlowDerivation;

TEST_F(SlowDerivation, OfTheAdmEquations) {
  const auto samples = derive("derive_equations.py", "--samples=200").get<std::vector<Symbols>>();
  ASSERT_EQ(samples.size(), 200U);

  for (const auto& s : samples) {
    const double inverse_d = std::exp(-s.at("delta"));
    const double e = inverse_d * inverse_d;
    const Point x{s.at("t"),
                  1 / s.at("t"),
                  s.at("u"),
                  s.at("a"),
                  s.at("a1"),
                  s.at("a2"),
                  s.at("beta1"),
                  s.at("beta2"),
                  s.at("chi1"),
                  s.at("chi2"),
                  s.at("delta1"),
                  s.at("nu1"),
                  s.at("nu2"),
                  s.at("l"),
                  s.at("m"),
                  s.at("p"),
                  std::exp(s.at("nu")),
                  e,
                  4 * (e - 1) / s.at("u")};
    const auto rate = rates_at(x);
    const Expansion expansion = outgoing_expansion(x, inverse_d);
    Symbols ours{{"beta_t", rate.beta},
                 {"chi_t", rate.chi},
                 {"delta_t", rate.delta},
                 {"l_t", rate.l},
                 {"m_t", rate.m},
                 {"p_t", rate.p},
                 {"hamiltonian", hamiltonian_constraint(x).sum},
                 {"momentum", momentum_constraint(x, s.at("l1"), s.at("m1")).sum},
                 {"expansion", std::sqrt(x.u) * expansion.temporal + expansion.radial}};
    if (s.contains("curvature")) ours["curvature"] = curvature_invariant(x, s.at("m1"));
    for (const auto& [name, value] : ours) {
      EXPECT_NEAR(value, s.at(name), 1e-10 * (1 + std::abs(value))) << name;
    }
  }
}

}  // namespace
}  // namespace adsweep::adm
