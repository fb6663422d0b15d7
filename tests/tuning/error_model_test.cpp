// Each term of the error model, on runs that differ in just the way that the term is there for.

#include <algorithm>

#include "adsweep/characteristic/affine.hpp"
#include "support/support.hpp"
#include "tuning/errors/bulk.hpp"
#include "tuning/errors/cross_check.hpp"
#include "tuning/errors/rays.hpp"
#include "tuning/refinement.hpp"
#include "tuning/search/characteristic_run.hpp"

namespace adsweep::tuning {
namespace {

using hydro::Sample;
using hydro::TimeSeries;

constexpr TimeGrid from_zero{0, 0.25};
constexpr TimeGrid from_the_ray{0.2, 0.2};

/// A real run, of the state b = 0. Its u0_eh is made up.
const Continuation& plain_run() {
  static const Continuation plain = [] {
    const characteristic::AffineData affine(
        0.2, 2, [](double) { return 0.0; }, 1, 48);
    CharacteristicRun run =
        run_characteristic(affine.data(1.02 * affine.horizon(), 24), {1, 1e-14}, 0, infinity, {});
    Continuation made;
    made.samples = std::move(run.samples);
    made.series_end = run.series_end;
    made.s_f = run.s_f;
    made.u0_eh = 1;
    return made;
  }();
  return plain;
}

Continuation changed(const std::function<void(Continuation&)>& change) {
  Continuation run = plain_run();
  change(run);
  return run;
}

Assessment against_plain(const Continuation& fine, double earlier_difference = 0) {
  return assess(fine, plain_run(), from_the_ray, earlier_difference);
}

Continuation with_s_f_off(double share) {
  return changed([&](Continuation& run) { run.s_f *= 1 + share; });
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
  EXPECT_NEAR(relative_error(near(found.series, 0.5)), 4e-12, 1e-14);
  EXPECT_NEAR(near(against_plain(plain_run(), missing).series, 0.5).f_err, 2e-11, 1e-13);
  EXPECT_NEAR(relative_error(near(compare_adm(fluid(), fluid(), from_zero), 0.5)), 1e-9, 1e-11);
  EXPECT_NEAR(initial_entropy({1, 1, {1, 0}}, {1, 1, {1, 0}}, 0).error, 2e-11, 1e-13);
}

TEST(ErrorModel, TheHorizonAndTheFinalEntropyShareTheirDifferences) {
  const Row first = against_plain(with_s_f_off(1e-6)).row;
  EXPECT_NEAR(first.s_f.relative_error(), 2e-6, 1e-9);
  EXPECT_NEAR(first.u0_eh.relative_error(), 1e-6, 1e-9);
  const Row second = against_plain(changed([](Continuation& run) { run.u0_eh += 1e-6; })).row;
  EXPECT_NEAR(second.u0_eh.relative_error(), 2e-6, 1e-9);
  EXPECT_NEAR(second.s_f.relative_error(), 1e-6, 1e-9);
}

TEST(ErrorModel, EachColumnOfTheSeriesCoversItsDifference) {
  const Assessment found = against_plain(changed([](Continuation& run) {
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
  for (const model::Comparison& comparison : {model::adm, model::characteristic}) {
    const TimeSeries series = compare(StressTrack(straight), StressTrack(tilted),
                                      from_zero.between(0, 1), from_zero.density, comparison);
    EXPECT_GT(series[150].eps_err / series[150].eps, 4e-6);
  }
}

TEST(ErrorModel, ASuddenAgreementIsTakenForChance) {
  const Continuation fine = with_s_f_off(1e-8);
  const auto error = [&](double earlier) {
    return against_plain(fine, earlier).row.s_f.relative_error();
  };
  EXPECT_NEAR(error(1e-7), 2e-8, 1e-10);
  EXPECT_NEAR(error(5e-6), 1e-7, 1e-9);
  EXPECT_NEAR(error(1), 2e-7, 1e-9);
  EXPECT_NEAR(relative_error(near(against_plain(fine, 1).series, 1)), 1e-11, 1e-13);
}

TEST(ErrorModel, DataThatMissTheStateCountThoughTheRunsAgree) {
  const Assessment found = against_plain(changed([](Continuation& run) { run.misfit = 1e-8; }));
  const Sample& sample = near(found.series, 1);
  for (const double error :
       {found.row.s_f.relative_error(), found.row.u0_eh.relative_error(), sample.f_err,
        sample.eps_err / sample.eps, sample.s_err / sample.s, sample.s_eh_err / sample.s_eh}) {
    EXPECT_NEAR(error, 4e-6, 1e-8);
  }
  const Continuation rounded = changed([](Continuation& run) { run.misfit = 3e-14; });
  EXPECT_LT(near(against_plain(rounded).series, 1).f_err, 5e-12);
}

TEST(ErrorModel, AMismatchOfTheMassCountsAndMoreSoAfterAPulse) {
  Continuation fine = changed([](Continuation& run) { run.mismatch = 1e-8; });
  EXPECT_NEAR(against_plain(fine).row.s_f.relative_error(), 5e-8, 1e-10);
  fine.amplifies_rounding = true;
  const Assessment found = against_plain(fine);
  const Sample& sample = near(found.series, 1);
  EXPECT_NEAR(found.row.u0_eh.relative_error(), 5e-8, 1e-10);
  EXPECT_NEAR(found.row.s_f.relative_error(), 3e-6, 1e-8);
  EXPECT_NEAR(sample.eps_err / sample.eps, 3e-6, 1e-8);
  EXPECT_NEAR(sample.f_err, 3e-7, 1e-9);
}

TEST(ErrorModel, TheConstraintCountsThoughTheRunsAgree) {
  const Row row = against_plain(changed([](Continuation& run) { run.constraint = 1e-8; })).row;
  EXPECT_NEAR(row.s_f.relative_error(), 1.5e-8, 1e-10);
  EXPECT_NEAR(row.u0_eh.relative_error(), 1.5e-8, 1e-10);
}

TEST(ErrorModel, ACurvatureOnWhichTheRunsDifferIsLeftOut) {
  const auto curvature = [](double shift) {
    const Continuation fine = changed([&](Continuation& run) {
      for (Sample& sample : run.samples) sample.curvature += shift;
    });
    return near(against_plain(fine).series, 1).curvature;
  };
  EXPECT_NEAR(curvature(0.01), 112, 10);
  EXPECT_TRUE(std::isnan(curvature(1)));
  EXPECT_TRUE(is_usable_curvature({0, 0.03}));
}

TEST(ErrorModel, TheTwoReadingsOfEpsMustAgree) {
  const TimeSeries noisy = fluid([](Sample& sample) { sample.eps_err = 1e-2 * sample.eps; });
  const Sample sample = near(compare_adm(noisy, fluid(), from_zero), 0.5);
  EXPECT_NEAR(sample.eps_err / sample.eps, 1.2e-5, 1e-7);
}

TEST(ErrorModel, ADriftThatBothRunsShareShowsInEnergyConservation) {
  const TimeSeries biased = fluid([](Sample& sample) { sample.p_t += 2e-5 * sample.eps; });
  const Sample sample = near(compare_adm(biased, biased, from_zero), 0.5);
  EXPECT_NEAR(sample.f_err, 1e-5, 1e-6);
  EXPECT_GT(sample.eps_err / sample.eps, 2e-6);
}

TEST(ErrorModel, ANarrowPulseGetsADenserGrid) {
  const TimeSeries pulsed =
      fluid([](Sample& sample) { sample.p_t += 1e-4 * bump(sample.tau, 1, 0.02); });
  const auto spacing = [](const TimeSeries& samples) {
    return trusted_series(samples, samples, from_zero, 1e-3).at(1).tau;
  };
  EXPECT_EQ(spacing(fluid()), from_zero.at(1));
  EXPECT_LT(spacing(pulsed), 0.6 * from_zero.at(1));
}

TEST(ErrorModel, AnAdmRunIsTrustedOnlyWhileTheOtherConfirmsIt) {
  const TimeSeries strays =
      fluid([](Sample& sample) { sample.eps *= 1 + bump(sample.tau, 1.5, 0.2); });
  EXPECT_NEAR(trusted_series(fluid(), strays, from_zero, model::witness_trust).back().tau, 0.91,
              0.05);
}

TEST(ErrorModel, AdmIsKeptWhileTheContinuationRings) {
  // The ADM samples are those of the plain run, as far as tau = 0.8.
  const auto handed_over = [](double ringing) {
    return changed([&](Continuation& run) {
      run.adm_samples = run.samples;
      std::erase_if(run.adm_samples, [](const Sample& sample) { return sample.tau > 0.8; });
      std::erase_if(run.samples, [](const Sample& sample) { return sample.tau < 0.3; });
      for (Sample& sample : run.samples) sample.p_t += ringing * bump(sample.tau, 0.3, 0.06);
    });
  };
  const TimeSeries series = assess(handed_over(1e-3), handed_over(0), from_the_ray, 0).series;
  EXPECT_LT(relative_error(near(series, 0.35)), 1e-6);
  EXPECT_LT(relative_error(near(series, 0.75)), 1e-11);
}

TEST(ErrorModel, TheInitialEntropyHasFourWitnesses) {
  const horizon::Crossing crossing{1, 0.5, {1, 0}};
  EXPECT_NEAR(initial_entropy(crossing, {1, 0.5, {1 + 1e-6, 0}}, 0).error, 2e-6, 1e-9);
  EXPECT_NEAR(initial_entropy(crossing, {1 + 1e-6, 0.5, {1, 0}}, 0).error, 2e-6, 1e-9);
  EXPECT_NEAR(initial_entropy({1, 0.5, {1, 1e-6}}, crossing, 0).error, 1e-6, 1e-9);
  EXPECT_NEAR(initial_entropy(crossing, crossing, 1e-6).error, 1.5e-6, 1e-9);
}

TEST(ErrorModel, ARayTakesTheDifferenceOfItsNeighboursAndIsDroppedIfThatIsLarge) {
  const Crossings fine(30, {1, 0.5, {1, 0}, 100});
  Crossings coarse = fine;
  coarse[5].entropy.value += 1e-6;
  coarse[20].entropy.value += 1e-2;
  const RayTable table = compare(fine, coarse, from_zero, 1);
  EXPECT_NEAR(table[6].entropy.error, 2e-6, 1e-9);
  EXPECT_LT(table[12].entropy.error, 1e-10);
  EXPECT_FALSE(table[20].entropy.established());
}

TEST(ErrorModel, EntropyBetweenRaysHoldsTheErrorOfInterpolation) {
  const auto entropy = [](double tau) { return 2 + std::sin(40 * tau); };
  RayTable rays;
  for (int k = 0; k < 60; ++k) rays.push_back({{entropy(from_zero.at(ray_spacing * k)), 0}, {}});
  const Sample sample = with_rays({{.tau = from_zero.at(81)}}, rays, from_zero).front();
  EXPECT_NEAR(sample.s, entropy(sample.tau), sample.s_err);
  EXPECT_LT(sample.s_err, 1e-4);
}

TEST(ErrorModel, AFinerPairThatExcludesAnEstimateWidensIt) {
  const Estimate kept = better_of(Estimate{1, 1e-9}, {1 + 1e-7, 1e-6});
  EXPECT_EQ(kept.error, 1e-9);
  const Estimate widened = better_of(Estimate{1, 1e-9}, {1 + 1.5e-6, 1e-6});
  EXPECT_NEAR(widened.error, 5e-7, 1e-9);
  EXPECT_EQ(better_of(Estimate{1, 1e-9}, {2, 1e-6}).value, 2);
}

TEST(ErrorModel, AFinerPairThatExcludesTheThermalizationReplacesIt) {
  const Assessment sharp = against_plain(plain_run());
  Assessment rough = against_plain(changed([](Continuation& run) { run.misfit = 1e-10; }));
  EXPECT_EQ(better_of(sharp, rough).row.tau_th.error, sharp.row.tau_th.error);
  rough.row.tau_th.value += 1e-3;
  EXPECT_EQ(better_of(sharp, rough).row.tau_th.value, rough.row.tau_th.value);
}

TEST(ErrorModel, ARayOfTheBulkTakesTheBoundarysDifferenceNearby) {
  const auto evolution = [](double eps) {
    const characteristic::AffineData affine(
        0.2, eps, [](double) { return 0.0; }, 1, 48);
    return characteristic::Evolution(affine.data(1.02 * affine.horizon(), 24), {});
  };
  Assessment assessment;
  assessment.row.s_f = {1, 0};
  BulkErrors errors(assessment);
  errors.record(evolution(2), evolution(2 + 2e-6));
  EXPECT_NEAR(errors.on_ray(0.21, 0), 2e-6, 1e-8);
  EXPECT_NEAR(errors.on_ray(0.3, 0), 1e-11, 1e-13);
  EXPECT_NEAR(errors.on_ray(0.3, 1e-7), 2e-7, 1e-10);
  assessment.row.s_f.error = 1e-5;
  EXPECT_EQ(BulkErrors(assessment).on_ray(0.3, 0), 1e-5);
}

TEST(CrossCheck, FindsADifferenceInEpsOfManyErrors) {
  const auto check = [](double share) {
    const TimeSeries own = compare_adm(fluid(), fluid(), from_zero);
    Witness witness{own, {}, {}};
    witness.series[100].eps *= 1 + share;
    witness.series[100].eps_err = 1e-6 * own[100].eps;
    return cross_check(witness, own, {1, 0});
  };
  EXPECT_EQ(check(5e-6).disagreement, "");
  EXPECT_NEAR(check(5e-6).discrepancy, 5e-6, 1e-9);
  EXPECT_NE(check(2e-5).disagreement.find("eps at tau = 0.296"), std::string::npos);
}

TEST(CrossCheck, FindsAnEventHorizonOutsideTheBracket) {
  const Witness witness{{}, {0.99, 1e-5}, {1.01, 1e-5}};
  EXPECT_EQ(cross_check(witness, {}, {1, 0}).discrepancy, 0);
  for (const double u0_eh : {0.989, 1.011}) {
    const CrossCheck check = cross_check(witness, {}, {u0_eh, 0});
    EXPECT_NEAR(check.discrepancy, 1e-3, 2e-5);
    EXPECT_NE(check.disagreement.find("bracket"), std::string::npos);
  }
}

TEST(CrossCheck, TheEarlyTimeSeriesIsAWitnessToo) {
  const TimeSeries wrong{hydro::make_sample(0, 1.001, 1.001)};
  EXPECT_NEAR(early_discrepancy(profile::Profile("cosh(x)"), wrong), 1e-3, 1e-5);
}

TEST(Ladder, KeepsItsBestPairAndGivesUpWhenRungsBringNothing) {
  Ladder ladder(from_the_ray, 1e-10);
  for (const double share : {1e-5, 1e-8, 0.0, 1e-7, 0.0}) {
    ladder.add(with_s_f_off(share));
    EXPECT_FALSE(ladder.is_stuck());
  }
  ladder.add(with_s_f_off(1e-7));
  EXPECT_TRUE(ladder.is_stuck());
  EXPECT_FALSE(ladder.meets_tolerance());
  EXPECT_NEAR(ladder.best().row.s_f.relative_error(), 2e-7, 1e-9);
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
