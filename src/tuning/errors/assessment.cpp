#include "tuning/errors/assessment.hpp"

#include <algorithm>
#include <utility>

namespace adsweep::tuning {
namespace {

using hydro::Sample;
using hydro::TimeSeries;

/// The ADM samples up to the first time at which the characteristic ones are as good, and those
/// from there on. Just after a hand-over the boundary rings, since a fit is poorest there. It is
/// empty if the two do not meet.
TimeSeries splice(TimeSeries early, const TimeSeries& late) {
  auto own = std::ranges::find(early, late.front().tau, &Sample::tau);
  if (own == early.end()) return {};
  auto other = late.begin();
  while (own != early.end() && other != late.end() &&
         relative_error(*own) < relative_error(*other)) {
    ++own;
    ++other;
  }
  early.erase(own, early.end());
  early.insert(early.end(), other, late.end());
  return early;
}

double difference(double fine, double coarse) { return std::abs(coarse / fine - 1); }

/// The relative error of a single number on which two runs differ by this share.
double single_error(double difference) {
  return model::single_values.factor * difference + model::single_values.floor;
}

Estimate initial_entropy(const FirstCrossing& fine, const FirstCrossing& coarse) {
  // Two runs may agree in the entropy by chance, so they must in the place of the crossing too.
  const double of_runs = single_error(std::max(difference(fine.entropy.value, coarse.entropy.value),
                                               difference(fine.origin, coarse.origin)));
  const double share = std::max(of_runs, model::error_per_constraint * fine.constraint);
  return {fine.entropy.value, share * fine.entropy.value + fine.entropy.error};
}

double worst_error(const Row& row, std::initializer_list<Estimate Row::*> members) {
  double worst = missing;
  for (const auto member : members) {
    if ((row.*member).established()) worst = std::fmax(worst, (row.*member).relative_error());
  }
  return std::fmin(worst, infinity);  // which is infinite if it is missing
}

double worst_error(const Row& row) {
  return worst_error(row,
                     {&Row::u0_eh, &Row::w_th, &Row::tau_th, &Row::T_th, &Row::s_i, &Row::s_f});
}

void raise_series_errors(TimeSeries& series, double share, double of_f) {
  for (Sample& sample : series) {
    raise_errors(sample, of_f);
    sample.eps_err = std::max(sample.eps_err, share * stress_scale(sample));
    sample.s_err = std::max(sample.s_err, share * sample.s);
    sample.s_eh_err = std::max(sample.s_eh_err, share * sample.s_eh);
  }
}

}  // namespace

Solution solution_of(TimeSeries samples, double series_end, double s_f) {
  Solution solution;
  solution.horizons.add(samples);
  solution.samples = std::move(samples);
  solution.series_end = series_end;
  solution.s_f = s_f;
  return solution;
}

Assessment assess(const Solution& fine, const Solution& coarse, TimeGrid grid) {
  Assessment found;
  // One more time of the grid, so that the series passes the w that was asked for.
  const double wanted = std::max(fine.series_end, coarse.series_end);
  const double end = wanted + (wanted - grid.start + grid.scale) * std::expm1(1 / grid.density);
  found.series = found.by_rays = compare_rays(fine.samples, coarse.samples, grid, end);
  if (!fine.adm_samples.empty() && !found.series.empty()) {
    // ADM may need a denser grid for a pulse, but is used only until soon after the hand-over.
    const double density = grid.density;
    compare_adm(fine.adm_samples, coarse.adm_samples, grid, infinity, found.series.front().tau);
    if (grid.density > density)
      found.by_rays = compare_rays(fine.samples, coarse.samples, grid, end);
    found.by_adm = compare_adm(fine.adm_samples, coarse.adm_samples, grid, 0);
    found.series = splice(found.by_adm, found.by_rays);
  }
  if (found.series.empty()) return {};
  compare_horizons(found.series, fine.horizons, coarse.horizons, grid.density,
                   model::characteristic);

  // The horizon's place and the final entropy share their errors, so that either is off by at least
  // half of the other's difference. A state on a ray has no u0_eh.
  const double of_s_f = difference(fine.s_f, coarse.s_f);
  const double of_u0_eh = difference(fine.u0_eh, coarse.u0_eh);
  const double of_both = std::fmax(of_s_f, of_u0_eh);
  const auto estimate = [&](double value, double own) {
    return Estimate{value, value * std::max(single_error(std::max(own, of_both / 2)),
                                            model::error_per_constraint * fine.constraint)};
  };
  found.row.s_f = estimate(fine.s_f, of_s_f);
  found.row.u0_eh = estimate(fine.u0_eh, of_u0_eh);
  const double of_misfit =
      std::max(model::error_per_misfit * (fine.misfit - model::plain_misfit), model::least_ringing);
  raise_errors(found, std::max(of_misfit, model::error_per_mismatch * fine.mismatch),
               std::max(of_misfit, model::f_error_per_mismatch * fine.mismatch));
  found.row.s_i = fine.adm_samples.empty()
                      ? Estimate{found.series.front().s, found.series.front().s_err}
                      : initial_entropy(fine.first_crossing, coarse.first_crossing);
  found.sketch = fine.sketch;
  found.error = worst_error(found.row);
  return found;
}

void raise_errors(Assessment& assessment, double share, double of_f) {
  raise_series_errors(assessment.series, share, of_f);
  raise_series_errors(assessment.by_rays, share, of_f);
  Row& row = assessment.row;
  for (Estimate* column : {&row.u0_eh, &row.s_i, &row.s_f}) {
    column->error = std::max(column->error, share * column->value);
  }
  assessment.grazes = set_thermalization(row, assessment.series, {});
}

Estimate better_of(Estimate earlier, const Estimate& later) {
  if (earlier.established() && later.established()) {
    earlier.error = std::max(earlier.error, std::abs(earlier.value - later.value) - later.error);
  }
  return later.relative_error() < earlier.relative_error() ? later : earlier;
}

Assessment better_of(Assessment earlier, Assessment later) {
  const Row own = earlier.row;
  const Row other = later.row;
  const auto thermalization = {&Row::w_th, &Row::tau_th, &Row::T_th};
  const auto is_sharper = [&](Estimate Row::*member) {
    return !((other.*member).relative_error() < (own.*member).relative_error());
  };
  const auto is_excluded = [&](Estimate Row::*member) {
    return std::abs((own.*member).value - (other.*member).value) >
           (own.*member).error + (other.*member).error;
  };
  const bool keep = own.w_th.established()
                        ? std::ranges::any_of(thermalization, is_sharper) &&
                              std::ranges::none_of(thermalization, is_excluded)
                        : !other.w_th.established() && earlier.error < later.error;
  Assessment best = keep ? std::move(earlier) : std::move(later);
  for (const auto member : {&Row::u0_eh, &Row::s_i, &Row::s_f}) {
    best.row.*member = better_of(own.*member, other.*member);
  }
  best.error = worst_error(best.row);
  return best;
}

}  // namespace adsweep::tuning
