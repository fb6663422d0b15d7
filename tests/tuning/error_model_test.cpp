// Each term of the error model, on runs that differ in just the way that the term is there for.

#include <algorithm>

#include "adsweep/characteristic/affine.hpp"
#include "support/support.hpp"
#include "tuning/task.hpp"

namespace adsweep::tuning {
namespace {

using hydro::Sample;
using hydro::TimeSeries;

constexpr TimeGrid from_zero{0, 0.25};
constexpr TimeGrid from_the_ray{0.2, 0.2};

/// A real run, of the state b = 0. Its u0_eh is made up.
const Solution& plain_run() {
  static const Solution plain = [] {
    const characteristic::AffineData affine(
        0.2, 2, [](double) { return 0.0; }, 1, 48);
    TrialRunner runner({}, {});
    runner.open({});
    Solution made =
        run_characteristic(runner, affine.data(1.02 * affine.horizon(), 24), resolution_at(3), {})
            .value_or(Solution{});
    made.u0_eh = 1;
    return made;
  }();
  return plain;
}

Solution changed(const std::function<void(Solution&)>& change) {
  Solution run = plain_run();
  change(run);
  run.horizons = {run.samples};
  return run;
}

Assessment against_plain(const Solution& fine) { return assess(fine, plain_run(), from_the_ray); }

TimeSeries adm_pair(const TimeSeries& fine, const TimeSeries& coarse) {
  TimeGrid grid = from_zero;
  return compare_adm(fine, coarse, grid, model::loosest_value);
}

Solution with_s_f_off(double share) {
  return changed([&](Solution& run) { run.s_f *= 1 + share; });
}

/// A perfect fluid whose clock is ahead by 1, at the steps of a run. `change` then alters it.
TimeSeries fluid(const std::function<void(Sample&)>& change = [](Sample&) {}) {
  TimeSeries samples;
  for (int step = 0; step < 1500; ++step) {
    const double tau = 1e-3 * step;
    const double eps = std::pow(1 + tau, -4.0 / 3);
    Sample& sample =
        samples.emplace_back(hydro::make_sample(tau, eps, eps * (1 - 2 * tau / (3 * (1 + tau)))));
    sample.eps_err = 0;
    change(sample);
  }
  return samples;
}

const Sample& near(const TimeSeries& series, double tau) {
  return *std::ranges::lower_bound(series, tau, {}, &Sample::tau);
}

double bump(double tau, double middle, double width) {
  return std::exp(-square((tau - middle) / width));
}

TEST(ErrorModel, RunsThatAreTheSameStillLeaveRounding) {
  const Assessment found = against_plain(plain_run());
  EXPECT_NEAR(found.row.s_f.relative_error(), 1e-11, 1e-13);
  EXPECT_NEAR(relative_error(near(found.series, 0.5)), 2.7e-12, 1e-14);
  EXPECT_NEAR(relative_error(near(adm_pair(fluid(), fluid()), 0.5)), 1e-9, 1e-11);
}

TEST(ErrorModel, TheHorizonAndTheFinalEntropyShareTheirDifferences) {
  const Row first = against_plain(with_s_f_off(1e-6)).row;
  EXPECT_NEAR(first.s_f.relative_error(), 2e-6, 1e-9);
  EXPECT_NEAR(first.u0_eh.relative_error(), 1e-6, 1e-9);
  const Row second = against_plain(changed([](Solution& run) { run.u0_eh += 1e-6; })).row;
  EXPECT_NEAR(second.u0_eh.relative_error(), 2e-6, 1e-9);
  EXPECT_NEAR(second.s_f.relative_error(), 1e-6, 1e-9);
}

TEST(ErrorModel, EachColumnOfTheSeriesCoversItsDifference) {
  const Assessment found = against_plain(changed([](Solution& run) {
    for (Sample& sample : run.samples) {
      sample.eps *= 1 + 1e-6;
      sample.s *= 1 + 2e-6;
      sample.s_eh *= 1 + 3e-6;
    }
  }));
  const Sample& sample = near(found.series, 1);
  EXPECT_NEAR(sample.eps_err / sample.eps, 1.2e-6, 1e-8);
  EXPECT_NEAR(sample.f_err, 1.2e-6 * (sample.f - 0.5), 1e-8);
  EXPECT_NEAR(sample.s_err / sample.s, 2.4e-6, 1e-8);
  EXPECT_NEAR(sample.s_eh_err / sample.s_eh, 3.6e-6, 1e-8);
  const Row plain = against_plain(plain_run()).row;
  for (const auto member : {&Row::w_th, &Row::tau_th, &Row::T_th}) {
    EXPECT_NEAR((found.row.*member).value, (plain.*member).value, (found.row.*member).error);
    EXPECT_NE((found.row.*member).value, (plain.*member).value);
  }
}

TEST(ErrorModel, RunsThatCrossHaveAnErrorThereToo) {
  const double crossing = from_zero.at(150);
  const TimeSeries tilted =
      fluid([&](Sample& sample) { sample.eps *= 1 + 1e-4 * (sample.tau - crossing); });
  const TimeSeries straight = fluid();
  TimeGrid grid = from_zero;
  for (const TimeSeries& series :
       {adm_pair(straight, tilted), compare_rays(straight, tilted, grid, 1)}) {
    EXPECT_GT(series[150].eps_err / series[150].eps, 4e-6);
  }
}

TEST(ErrorModel, DataThatMissTheStateCountThoughTheRunsAgree) {
  const Assessment found = against_plain(changed([](Solution& run) { run.misfit = 1e-8; }));
  const Sample& sample = near(found.series, 1);
  for (const double error :
       {found.row.s_f.relative_error(), found.row.u0_eh.relative_error(), sample.f_err,
        sample.eps_err / sample.eps, sample.s_err / sample.s, sample.s_eh_err / sample.s_eh}) {
    EXPECT_NEAR(error, 4e-6, 1e-8);
  }
  const Solution rounded = changed([](Solution& run) { run.misfit = 3e-15; });
  EXPECT_LT(near(against_plain(rounded).series, 1).f_err, 5e-12);
}

TEST(ErrorModel, AMismatchOfTheMassCountsButHardlyInF) {
  const Assessment found = against_plain(changed([](Solution& run) { run.mismatch = 1e-8; }));
  const Sample& sample = near(found.series, 1);
  EXPECT_NEAR(found.row.s_f.relative_error(), 1e-7, 1e-10);
  EXPECT_NEAR(found.row.s_i.relative_error(), 1e-7, 1e-10);
  EXPECT_NEAR(sample.eps_err / sample.eps, 1e-7, 1e-10);
  EXPECT_NEAR(sample.f_err, 5e-9, 1e-11);
}

TEST(ErrorModel, TheErrorOfTheInputWidensEveryBar) {
  Assessment found = against_plain(plain_run());
  include_input_error(found, 1e-6);
  for (const auto& [name, member] : estimate_columns) {
    EXPECT_GT((found.row.*member).relative_error(), 1e-6) << name;
  }
}

TEST(ErrorModel, TheConstraintCountsThoughTheRunsAgree) {
  const Row row = against_plain(changed([](Solution& run) { run.constraint = 1e-8; })).row;
  EXPECT_NEAR(row.s_f.relative_error(), 1.5e-8, 1e-10);
  EXPECT_NEAR(row.u0_eh.relative_error(), 1.5e-8, 1e-10);
}

TEST(ErrorModel, ACurvatureOnWhichTheRunsDifferIsLeftOut) {
  const auto curvature = [](double shift) {
    const Solution fine = changed([&](Solution& run) {
      for (Sample& sample : run.samples) sample.curvature += shift;
    });
    return near(against_plain(fine).series, 1).curvature;
  };
  EXPECT_NEAR(curvature(0.01), 112, 10);
  EXPECT_TRUE(std::isnan(curvature(1)));
}

TEST(ErrorModel, ADriftThatBothRunsShareShowsInEnergyConservation) {
  const TimeSeries biased = fluid([](Sample& sample) { sample.p_t += 2e-5 * sample.eps; });
  const Sample sample = near(adm_pair(biased, biased), 0.5);
  EXPECT_NEAR(sample.f_err, 1e-5, 1e-6);
  EXPECT_GT(sample.eps_err / sample.eps, 2e-6);
}

TEST(ErrorModel, ANarrowPulseGetsADenserGrid) {
  const TimeSeries pulsed =
      fluid([](Sample& sample) { sample.p_t += 1e-4 * bump(sample.tau, 1, 0.02); });
  const auto spacing = [](const TimeSeries& samples) {
    return adm_pair(samples, samples).at(1).tau;
  };
  EXPECT_EQ(spacing(fluid()), from_zero.at(1));
  EXPECT_LT(spacing(pulsed), 0.6 * from_zero.at(1));
}

TEST(ErrorModel, AnAdmRunIsTrustedOnlyWhileTheOtherConfirmsIt) {
  const TimeSeries strays =
      fluid([](Sample& sample) { sample.eps *= 1 + bump(sample.tau, 1.5, 0.2); });
  EXPECT_NEAR(trusted_part(adm_pair(fluid(), strays), model::loosest_value).back().tau, 0.91, 0.05);
}

TEST(ErrorModel, AdmIsKeptWhileTheContinuationRings) {
  // The ADM samples are those of the plain run, as far as tau = 0.8.
  const auto handed_over = [](double ringing) {
    return changed([&](Solution& run) {
      run.adm_samples = run.samples;
      std::erase_if(run.adm_samples, [](const Sample& sample) { return sample.tau > 0.8; });
      std::erase_if(run.samples, [](const Sample& sample) { return sample.tau < 0.3; });
      for (Sample& sample : run.samples) sample.p_t += ringing * bump(sample.tau, 0.3, 0.06);
    });
  };
  const TimeSeries series = assess(handed_over(1e-3), handed_over(0), from_the_ray).series;
  EXPECT_LT(relative_error(near(series, 0.35)), 1e-6);
  EXPECT_LT(relative_error(near(series, 0.75)), 1e-11);
}

TEST(ErrorModel, TheInitialEntropyHasFourSourcesOfError) {
  const auto error = [](const FirstCrossing& fine) {
    const auto with = [](const FirstCrossing& crossing) {
      return changed([&](Solution& run) {
        run.adm_samples = run.samples;
        run.first_crossing = crossing;
      });
    };
    return assess(with(fine), with({{1, 0}, 1, 0}), from_the_ray).row.s_i.error;
  };
  EXPECT_NEAR(error({{1, 0}, 1, 0}), 1e-11, 1e-13);
  EXPECT_NEAR(error({{1 + 1e-6, 0}, 1, 0}), 2e-6, 1e-9);
  EXPECT_NEAR(error({{1, 0}, 1 + 1e-6, 0}), 2e-6, 1e-9);
  EXPECT_NEAR(error({{1, 1e-6}, 1, 0}), 1e-6, 1e-9);
  EXPECT_NEAR(error({{1, 0}, 1, 1e-6}), 1.5e-6, 1e-9);
}

TEST(ErrorModel, AFinerPairThatDiffersFromAnEstimateWidensIt) {
  EXPECT_EQ(better_of(Estimate{1, 1e-9}, {1 + 1e-9, 1e-6}).error, 1e-9);
  EXPECT_NEAR(better_of(Estimate{1, 1e-9}, {1 + 1e-7, 2e-7}).error, 5e-8, 1e-12);
  EXPECT_EQ(better_of(Estimate{1, 1e-9}, {2, 1e-6}).value, 2);
}

TEST(ErrorModel, AFinerPairThatExcludesTheThermalizationReplacesIt) {
  const Assessment sharp = against_plain(plain_run());
  Assessment rough = against_plain(changed([](Solution& run) { run.misfit = 1e-10; }));
  EXPECT_EQ(better_of(sharp, rough).row.tau_th.error, sharp.row.tau_th.error);
  rough.row.tau_th.value += 1e-3;
  EXPECT_EQ(better_of(sharp, rough).row.tau_th.value, rough.row.tau_th.value);
}

TEST(ErrorModel, ARayOfTheBulkTakesTheBoundarysDifferenceNearby) {
  Assessment assessment = against_plain(changed([](Solution& run) {
    for (Sample& sample : run.samples) sample.p_t += 1e-6 * bump(sample.tau, 0.5, 0.05);
  }));
  EXPECT_GT(error_on_ray(assessment, 0.52, 0, 1), 2e-6);
  EXPECT_LT(error_on_ray(assessment, 1, 0, 1), 1e-10);
  EXPECT_NEAR(error_on_ray(assessment, 1, 1e-7, 1), 2e-7, 1e-10);
  assessment.row.s_f = {1, 1e-5};
  EXPECT_EQ(error_on_ray(assessment, 1, 0, 1), 1e-5);
}

/// The fluid, as a continuation that was handed over at tau = 0.2.
Assessment continued_fluid() {
  Assessment continued;
  continued.by_rays = adm_pair(fluid(), fluid());
  std::erase_if(continued.by_rays, [](const Sample& sample) { return sample.tau < 0.2; });
  continued.row.u0_eh = {1, 0};
  return continued;
}

TEST(CrossCheck, FindsADifferenceInEpsOfManyErrors) {
  const auto check = [](double share) {
    Production production{adm_pair(fluid(), fluid()), {}, {}};
    production.series[100].eps_err = 1e-6 * production.series[100].eps;
    production.series[100].eps *= 1 + share;
    return cross_check(production, continued_fluid());
  };
  EXPECT_EQ(check(5e-6).disagreement, "");
  EXPECT_NEAR(check(5e-6).discrepancy, 5e-6, 1e-9);
  EXPECT_NEAR(check(5e-6).until_tau, 1.49, 0.02);
  EXPECT_NE(check(2e-5).disagreement.find("eps at tau = 0.296"), std::string::npos);
}

TEST(CrossCheck, CountsOnlyAFactorTwoInTimeAfterTheHandOver) {
  const auto check = [](double last_good) {
    Production production{adm_pair(fluid(), fluid()), {0.99, 0}, {1.01, 0}};
    for (Sample& sample : production.series) sample.eps_err = sample.tau > last_good ? 1 : 0;
    return cross_check(production, continued_fluid());
  };
  for (const double last_good : {0.1, 0.35}) {
    EXPECT_TRUE(std::isnan(check(last_good).until_tau));
    EXPECT_TRUE(std::isnan(check(last_good).discrepancy));
  }
  EXPECT_NEAR(check(0.45).until_tau, 0.45, 0.01);
}

TEST(CrossCheck, FindsAnEventHorizonOutsideTheBracket) {
  Assessment continued = continued_fluid();
  const Production production{{}, {0.99, 1e-5}, {1.01, 1e-5}};
  EXPECT_EQ(cross_check(production, continued).disagreement, "");
  for (const double u0_eh : {0.989, 1.011}) {
    continued.row.u0_eh.value = u0_eh;
    EXPECT_NE(cross_check(production, continued).disagreement.find("bracket"), std::string::npos);
  }
}

TEST(CrossCheck, TheEarlyTimeSeriesIsACheckToo) {
  const TimeSeries wrong{hydro::make_sample(0, 1.001, 1.001)};
  EXPECT_NEAR(EarlyCheck(profile::Profile("cosh(x)")).discrepancy(wrong), 1e-3, 1e-5);
}

TEST(Judge, ARowIsOkOnlyIfNothingIsAmiss) {
  Row good;
  for (const auto& column : estimate_columns) good.*column.member = {1, 1e-5};
  good.early_discrepancy = 1e-7;
  const auto cause = [](Row row, const Obstacles& obstacles = {}, double tolerance = 1e-4) {
    judge(row, {}, tolerance, obstacles);
    return row.cause;
  };
  EXPECT_EQ(cause(good), Cause::none);
  EXPECT_EQ(cause(good, {.disagreement = "eps differs"}), Cause::methods_disagree);
  EXPECT_EQ(cause(good, {.budget = "max_trials"}), Cause::budget_short);
  for (const auto& column : estimate_columns) {
    Row row = good;
    (row.*column.member).error = 2e-4;
    EXPECT_EQ(cause(row), Cause::tolerance);
    (row.*column.member).error = missing;
    EXPECT_EQ(cause(row), Cause::ended_early);
  }
  good.early_discrepancy = 5e-5;
  EXPECT_EQ(cause(good, {}, 2e-5), Cause::none);
  for (const double discrepancy : {1e-3, missing}) {
    good.early_discrepancy = discrepancy;
    EXPECT_EQ(cause(good), Cause::early_series);
  }
}

}  // namespace
}  // namespace adsweep::tuning
