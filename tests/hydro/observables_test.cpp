#include "adsweep/hydro/observables.hpp"

#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/tuning/result.hpp"
#include "support/support.hpp"

namespace adsweep::hydro {
namespace {

using Function = std::function<double(double)>;
using testing::refuses;

constexpr double f_error = 1e-12;

/// Samples of given eps(tau) and f(tau), every `step` in tau.
TimeSeries sampled(const Function& eps, const Function& f, double from, double to, double step) {
  TimeSeries series;
  for (int i = 0; from + i * step <= to; ++i) {
    const double tau = from + i * step;
    Sample& sample = series.emplace_back(make_sample(tau, eps(tau), (2 * f(tau) - 1) * eps(tau)));
    sample.eps_err = 0;
    sample.f_err = f_error;
  }
  return series;
}

/// A plasma at T = 1, so that w = tau, whose f is that of hydrodynamics plus `transient`.
TimeSeries fluid_with(const Function& transient, double from = 0.3, double to = 2,
                      double step = 0.01) {
  return sampled([](double) { return 1.0; }, [&](double w) { return f_of_w(w, 3) + transient(w); },
                 from, to, step);
}

/// The same, with p_L/eps = 3 - 4f reaching exactly `peak` between two samples.
TimeSeries with_peak(double peak, double to = 2) {
  return fluid_with(
      [&](double w) {
        const double share = std::exp(-square((w - 0.6037) / 0.08));
        return share * ((3 - peak) / 4 - f_of_w(w, 3));
      },
      0.3, to);
}

double none(double /*w*/) { return 0; }

TEST(Anisotropy, IsThePressureDifferenceOverTheEquilibriumPressure) {
  const Sample sample = make_sample(1, 2, 0.9);
  EXPECT_NEAR(sample.anisotropy, (0.9 - 0.2) / (2.0 / 3), 1e-14);
  EXPECT_TRUE(std::isnan(make_sample(1, -2, 0.9).anisotropy));
}

TEST(Criterion, AppliesToTheAnisotropyIfAsked) {
  const auto excess = [](double w) { return 0.02 * std::exp(-13 * (w - 0.777)); };
  const auto series = fluid_with([&](double w) { return excess(w) * (f_of_w(w, 3) - 2.0 / 3); });
  const Thermalization found = thermalization(series, {0.02, 3, Quantity::anisotropy});
  EXPECT_NEAR(found.w.value, 0.777, 1e-9);
  EXPECT_NEAR(found.anisotropy.value, 1.02 * 18 * (f_of_w(0.777, 3) - 2.0 / 3), 1e-9);
  EXPECT_LT(thermalization(series, {0.02}).w.value, 0.65);
}

TEST(Criterion, IsChecked) {
  const auto series = fluid_with(none);
  EXPECT_TRUE(refuses([&] { thermalization(series, {0}); }, "threshold"));
  EXPECT_TRUE(refuses([&] { thermalization(series, {missing}); }, "threshold"));
  EXPECT_TRUE(refuses([&] { thermalization(series, {0.005, 25}); }, "order"));
  EXPECT_TRUE(refuses([&] { thermalization(series, {0.005, -1}); }, "order"));
  EXPECT_TRUE(refuses(
      [&] {
        thermalization(series, {0.005, 0, Quantity::anisotropy});
      },
      "perfect"));
  EXPECT_TRUE(refuses([&] { parse_quantity("g"); }, "f or anisotropy"));
  EXPECT_TRUE(refuses([&] { thermalization({series.rbegin(), series.rend()}); }, "tau must rise"));
}

TEST(Thermalization, ALateStartNeedsTimeToSettle) {
  for (const double span : {0.1, 0.7}) {
    const Thermalization found = thermalization(fluid_with(none, 1, 1 + span, 0.002));
    EXPECT_FALSE(found.w.established() || found.never_leaves_band) << span;
  }
}

TEST(Thermalization, TheErrorCoversInterpolation) {
  const auto transient = [](double w) {
    return f_of_w(w, 3) * 0.005 * std::exp(-13 * (w - 0.7123)) * std::cos(14.7 * (w - 0.7123));
  };
  for (const double step : {0.08, 0.04, 0.02, 0.005}) {
    const Estimate found = thermalization(fluid_with(transient, 0.3, 2, step)).tau;
    EXPECT_LE(std::abs(found.value - 0.7123), found.error) << step;
    EXPECT_LT(found.error, 1e-9 + std::pow(step / 0.1, 8)) << step;
  }
}

TEST(Thermalization, FindsACrossingInTheFirstInterval) {
  const auto series =
      fluid_with([](double w) { return f_of_w(w, 3) * 0.005 * std::exp(-13 * (w - 0.504)); }, 0.5);
  EXPECT_NEAR(thermalization(series).tau.value, 0.504, 1e-8);
}

TEST(Thermalization, AStateThatNeverLeavesTheBandSaysSo) {
  tuning::Result result;
  result.series = fluid_with([](double w) { return 0.03 * std::exp(-5 * w); }, 0.5);
  result.row.u0_eh = result.row.s_i = result.row.s_f = {1, 0};
  result.row.early_discrepancy = 0;
  const tuning::Row row = tuning::reanalyse(result, 1e-4, {0.01});
  EXPECT_EQ(row.cause, tuning::Cause::never_leaves_band);
  EXPECT_FALSE(row.w_th.established());
  EXPECT_TRUE(row.min_pl_over_eps.established());

  result.row = row;
  EXPECT_EQ(tuning::reanalyse(result, 1e-4, {0.002}).cause, tuning::Cause::none);
}

TEST(Reanalysis, KeepsAnExhaustedBudgetAsTheCause) {
  tuning::Result result;
  result.series = with_peak(0);
  result.row.cause = tuning::Cause::budget;
  EXPECT_EQ(tuning::reanalyse(result, 1e-4, {0.01}).cause, tuning::Cause::budget);
}

TEST(Extremes, AreFoundBetweenSamples) {
  for (const double peak : {-0.9, 0.8}) {
    const Extremes found = extremes(with_peak(peak));
    const Estimate extreme = peak < 0 ? found.least : found.greatest;
    EXPECT_LE(std::abs(extreme.value - peak), extreme.error);
    EXPECT_LT(extreme.error, 1e-6);
  }
}

TEST(Extremes, TheGreatestIsAtLeastThatOfEquilibrium) {
  EXPECT_EQ(extremes(with_peak(-0.9)).greatest.value, 1.0 / 3);
}

TEST(Extremes, DecideTheEnergyConditions) {
  const auto violations = [](double peak) {
    const Extremes found = extremes(with_peak(peak));
    return std::pair{found.violates_weak.value(), found.violates_dominant.value()};
  };
  EXPECT_EQ(violations(-0.9999), std::pair(false, false));
  EXPECT_EQ(violations(-1.0001), std::pair(true, true));
  EXPECT_EQ(violations(0.9999), std::pair(false, false));
  EXPECT_EQ(violations(1.0001), std::pair(false, true));
  EXPECT_EQ(violations(3.0001), std::pair(true, true));
  EXPECT_FALSE(extremes(with_peak(1)).violates_dominant.has_value());
}

TEST(Extremes, AShortSeriesOnlyShowsViolations) {
  const Extremes found = extremes(with_peak(1.5, 0.9));
  EXPECT_FALSE(found.least.established() || found.greatest.established());
  EXPECT_EQ(found.violates_dominant, true);
  EXPECT_FALSE(found.violates_weak.has_value());
}

TEST(Extremes, HaveNoBoundWhereEpsVanishes) {
  const auto dip = [](double tau) { return 1 - 1.001 * std::exp(-square((tau - 0.505) / 0.08)); };
  const Extremes found = extremes(sampled(
      dip, [](double w) { return f_of_w(w, 3); }, 0.3, 2, 0.01));
  EXPECT_FALSE(found.least.established() || found.greatest.established());
  EXPECT_EQ(found.violates_weak, true);
}

TEST(Interpolator, ItsErrorsCoverTheTruthAtAnySpacing) {
  const auto eps = [](double tau) { return 2 + std::sin(15 * tau) * std::exp(-tau); };
  const auto f = [](double tau) { return 0.7 + 0.2 * std::cos(11 * tau); };
  for (const double step : {0.05, 0.02, 0.005}) {
    const TimeSeries series = sampled(eps, f, 0, 2, step);
    const Interpolator between(series);
    for (int i = 0; i < 500; ++i) {
      const double tau = i * series.back().tau / 499.1;
      const Sample sample = between.at_tau(tau);
      ASSERT_LE(std::abs(sample.eps - eps(tau)), sample.eps_err + 1e-13) << step << ' ' << tau;
      ASSERT_LE(std::abs(sample.f - f(tau)), sample.f_err) << step << ' ' << tau;
      ASSERT_LT(sample.eps_err, std::pow(15 * step, 8)) << step << ' ' << tau;
    }
  }
}

TEST(Interpolator, StaysWithinTheSeriesAndOutOfItsGaps) {
  TimeSeries series = fluid_with(none);
  for (Sample& sample : series) {
    if (sample.tau < 0.995 || sample.tau > 1.105)
      sample.s = square(sample.tau), sample.s_err = 1e-9;
  }
  const Interpolator between(series);
  EXPECT_NEAR(between.at_tau(0.985).s, square(0.985), 1e-13);
  EXPECT_NEAR(between.at_tau(0.985).s_err, 1e-9, 1e-12);
  EXPECT_TRUE(std::isnan(between.at_tau(0.995).s));
  for (const double tau : {0.29, 2.01, missing}) EXPECT_TRUE(std::isnan(between.at_tau(tau).eps));
  EXPECT_EQ(between.at_tau(series.back().tau).p_t, series.back().p_t);
  EXPECT_TRUE(std::isnan(between.at_w(2.5).sample.tau));
}

TEST(Interpolator, TakesTheLastPassageThroughW) {
  // w has a maximum, and then a minimum of 0.4 at tau = 1.005, which lies between two samples.
  const auto w = [](double tau) { return 0.4 + square(tau - 1.005) * (tau - 0.3); };
  const auto f = [](double tau) {
    return tau * (tau - 1.005) * (3 * tau - 1.605) / (0.4 + square(tau - 1.005) * (tau - 0.3));
  };
  TimeSeries series =
      sampled([&](double tau) { return std::pow(w(tau) / tau, 4); }, f, 0.2, 2, 0.01);
  for (Sample& sample : series) sample.eps_err = 1e-9 * sample.eps;
  const Interpolator between(series);
  for (const double tau : {0.25, 1.007, 1.1234}) {
    const Passage found = between.at_w(w(tau));
    EXPECT_LE(std::abs(found.sample.tau - tau), found.tau_err) << tau;
  }
  EXPECT_NEAR(between.at_w(w(1.1234)).tau_err, 1.1234 * 1e-9 / (4 * f(1.1234)), 2e-11);
}

}  // namespace
}  // namespace adsweep::hydro
