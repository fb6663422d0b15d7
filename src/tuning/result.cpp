#include "adsweep/tuning/result.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/hydro/attractor.hpp"
#include "adsweep/hydro/observables.hpp"
#include "adsweep/hydro/transient.hpp"
#include "tuning/errors/model.hpp"

namespace adsweep::tuning {
namespace {

void set_transient(Row& row, const hydro::TimeSeries& series) {
  const hydro::Amplitude amplitude = hydro::transient_amplitude(series);
  row.transient_re = amplitude.value.real();
  row.transient_im = amplitude.value.imag();
  row.transient_err = amplitude.error;
}

}  // namespace

bool set_thermalization(Row& row, const hydro::TimeSeries& series,
                        const hydro::Criterion& criterion) {
  const hydro::Thermalization found = hydro::thermalization(series, criterion);
  row.w_th = found.w;
  row.tau_th = found.tau;
  row.T_th = found.temperature;
  row.anisotropy_th = found.anisotropy;
  row.never_leaves_band = found.never_leaves_band;

  const hydro::Extremes extremes = hydro::extremes(series);
  const auto as_number = [](std::optional<bool> flag) {
    return flag ? static_cast<double>(*flag) : missing;
  };
  row.min_pl_over_eps = extremes.least;
  row.max_pl_over_eps = extremes.greatest;
  row.wec_violated = as_number(extremes.violates_weak);
  row.dec_violated = as_number(extremes.violates_dominant);
  set_transient(row, series);
  return found.grazes;
}

std::string describe_time(const hydro::Sample& sample) {
  return fmt::format(
      "tau = {:.4g}{}", sample.tau,
      std::isnan(sample.w) ? ", where eps is negative" : fmt::format(", w = {:.4g}", sample.w));
}

void judge(Row& row, const hydro::TimeSeries& series, double tolerance,
           const Obstacles& obstacles) {
  std::vector<std::string> absent;
  std::vector<std::string> loose;
  for (const auto& [name, member] : estimate_columns) {
    Estimate& estimate = row.*member;
    if (!estimate.established()) {
      estimate = {};
      if (!obstacles.on_a_ray || member != &Row::u0_eh) absent.emplace_back(name);
    } else if (!(estimate.relative_error() <= tolerance)) {
      loose.push_back(fmt::format("{} ({:.1e})", name, estimate.relative_error()));
    }
  }
  const bool out_of_budget = !obstacles.budget.empty();
  const std::string too_loose =
      fmt::format("the relative error is above {:g} in {}", tolerance, join(loose, ", "));
  const std::string grazing =
      "the criterion grazes the threshold, so the last crossing could be another one";
  const double early_limit = std::max(tolerance, model::early_agreement);

  if (!obstacles.disagreement.empty()) {
    row.cause = Cause::methods_disagree;
    row.message =
        "ADM and its continuation disagree, so no column is certain: " + obstacles.disagreement;
  } else if (row.never_leaves_band && !out_of_budget) {
    row.cause = Cause::never_leaves_band;
    row.message =
        "the state never leaves the criterion's band, so it has no time of thermalization; try "
        "table --threshold with a smaller value";
    if (obstacles.grazes) row.message += "; the criterion comes within its error of the threshold";
    if (!loose.empty()) row.message += "; " + too_loose;
  } else if (!absent.empty()) {
    row.cause = out_of_budget ? Cause::budget : Cause::ended_early;
    row.message = join(absent, ", ") + " not established: ";
    if (!series.empty()) {
      row.message += fmt::format("the evolution holds up to {}; ", describe_time(series.back()));
    }
    row.message += out_of_budget ? obstacles.budget : obstacles.advice;
    if (!loose.empty()) row.message += "; " + too_loose;
    if (obstacles.grazes) row.message += "; " + grazing;
  } else if (out_of_budget) {
    // Even if the columns meet the tolerance, the series or a check may have been cut short.
    row.cause = Cause::budget_short;
    row.message =
        (loose.empty() ? "the task is not finished" : too_loose) + ": " + obstacles.budget;
  } else if (!obstacles.on_a_ray && !(row.early_discrepancy <= early_limit)) {
    row.cause = Cause::early_series;
    row.message = fmt::format(
        "eps differs from the early-time series by {:.1e}, so no column is certain; try a smaller "
        "tolerance",
        row.early_discrepancy);
  } else if (loose.empty()) {
    row.cause = Cause::none;
    row.message = obstacles.grazes ? grazing + "; the error bars span both" : "";
  } else if (obstacles.grazes) {
    row.cause = Cause::grazing;
    row.message = too_loose + ": " + grazing + "; see how it moves with table --threshold";
  } else {
    row.cause = Cause::tolerance;
    row.message = too_loose + ": " + obstacles.advice;
  }
}

Row reanalyse(const Result& result, double tolerance, const hydro::Criterion& criterion) {
  Row row = result.row;
  // Rows of formats 1 and 2 were stored without the amplitude.
  if (std::isnan(row.transient_err) && row.s_f.established()) set_transient(row, result.series);
  if (criterion == hydro::Criterion{} || result.series.empty()) return row;
  const bool grazes = set_thermalization(row, result.series, criterion);
  if (row.cause == Cause::no_horizon) return result.row;
  if (row.cause == Cause::methods_disagree) return row;
  // A budget that cut the run short limits the row under any criterion.
  const bool out_of_budget = row.cause == Cause::budget || row.cause == Cause::budget_short;
  std::string advice =
      "the stored series settles no more under this criterion; a sweep with a larger until_w runs "
      "longer, and one with a smaller tolerance runs finer";
  if (criterion.order == hydro::attractor_order && !row.w_th.established())
    advice = "the crossing may lie below w = 0.2, where the attractor is not known; else " + advice;
  const char* budget =
      out_of_budget ? "a budget ran out; run the sweep again with a larger one" : "";
  judge(row, result.series, tolerance, {grazes, budget, advice, "", result.series.front().tau > 0});
  return row;
}

}  // namespace adsweep::tuning
