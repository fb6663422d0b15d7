#include "adsweep/tuning/evolve.hpp"

#include "adsweep/hydro/interpolation.hpp"
#include "support/support.hpp"

namespace adsweep::tuning {
namespace {

TEST(SlowEvolve, TheEntropyHoldsItsBarsWhereRoundingRulesBothRuns) {
  for (const char* text : {"exp(x^2/2 - 1.7518730634083983*x^3)",
                           "1 + x^2/2*(1 + 0.19466007402060348*sin(10.439670395005553*x))"}) {
    const profile::Profile profile(text);
    const Result precise = tune(profile, {.settings = {.tolerance = 1e-9}});
    const hydro::Interpolator truth(precise.series);
    int compared = 0;
    for (const hydro::Sample& sample :
         evolve(profile, {.u0 = 1.01 * precise.row.u0_eh.value}).series) {
      const hydro::Sample expected = truth.at_tau(sample.tau);
      if (std::isnan(sample.s + expected.s)) continue;
      ++compared;
      ASSERT_NEAR(sample.s, expected.s, 3 * sample.s_err + expected.s_err) << sample.tau;
    }
    EXPECT_GT(compared, 50) << text;
  }
}

}  // namespace
}  // namespace adsweep::tuning
