#include "tuning/errors/assessment.hpp"

#include <algorithm>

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

/// A single number, on which two runs differ by this share.
Estimate estimate(double value, double difference, double constraint) {
  const double of_runs = model::single_values.error(difference);
  return {value, value * std::max(of_runs, model::error_per_constraint * constraint)};
}

Estimate initial_entropy(const FirstCrossing& fine, const FirstCrossing& coarse) {
  // Two runs may agree in the entropy by chance, so they must in the place of the crossing too.
  const double of_runs = std::max(difference(fine.entropy.value, coarse.entropy.value),
                                  difference(fine.origin, coarse.origin));
  const auto [value, error] = estimate(fine.entropy.value, of_runs, fine.constraint);
  return {value, error + fine.entropy.error};
}

double worst_error(const Row& row) {
  double worst = missing;
  for (const auto& [name, member] : estimate_columns) {
    if ((row.*member).established()) worst = std::fmax(worst, (row.*member).relative_error());
  }
  return std::fmin(worst, infinity);  // which is infinite if it is missing
}

/// Raises each relative error of the series and of the row to at least `share`, and that of f to
/// `of_f`.
void raise_all_errors(Assessment& found, double share, double of_f) {
  for (TimeSeries* series : {&found.series, &found.by_rays}) {
    for (Sample& sample : *series) {
      raise_errors(sample, of_f);
      sample.eps_err = std::max(sample.eps_err, share * stress_scale(sample));
      sample.s_err = std::max(sample.s_err, share * sample.s);
      sample.s_eh_err = std::max(sample.s_eh_err, share * sample.s_eh);
    }
  }
  for (Estimate* column : {&found.row.u0_eh, &found.row.s_i, &found.row.s_f}) {
    column->error = std::max(column->error, share * column->value);
  }
  found.grazes = set_thermalization(found.row, found.series, {});
}

}  // namespace

Assessment assess(const Solution& fine, const Solution& coarse, TimeGrid grid) {
  Assessment found;
  // One more time of the grid, so that the series passes the w that was asked for.
  const double wanted = std::max(fine.series_end, coarse.series_end);
  const double end = wanted + (wanted - grid.start + grid.scale) * std::expm1(1 / grid.density);
  const bool has_adm = !fine.adm_samples.empty();
  // A pulse in ADM may call for a denser grid, but only before the hand-over. This call sets that
  // density, and the second one, which trusts nothing, keeps it.
  const double hand_over = std::max(fine.samples.front().tau, coarse.samples.front().tau);
  if (has_adm) compare_adm(fine.adm_samples, coarse.adm_samples, grid, infinity, hand_over);
  found.series = found.by_rays = compare_rays(fine.samples, coarse.samples, grid, end);
  if (has_adm && !found.series.empty()) {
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
  found.row.s_f = estimate(fine.s_f, std::max(of_s_f, of_u0_eh / 2), fine.constraint);
  found.row.u0_eh = estimate(fine.u0_eh, std::max(of_u0_eh, of_s_f / 2), fine.constraint);
  found.row.s_i = has_adm ? initial_entropy(fine.first_crossing, coarse.first_crossing)
                          : Estimate{found.series.front().s, found.series.front().s_err};
  const double of_misfit = std::max(model::error_per_misfit * fine.misfit, model::least_ringing);
  raise_all_errors(found, std::max(of_misfit, model::error_per_mismatch * fine.mismatch),
                   std::max(of_misfit, model::f_error_per_mismatch * fine.mismatch));
  found.sketch = fine.sketch;
  found.error = worst_error(found.row);
  return found;
}

void include_input_error(Assessment& found, double input_error) {
  const double share = model::error_per_input_error * input_error;
  if (share > 0 && !found.series.empty()) raise_all_errors(found, share, share);
}

Estimate better_of(Estimate earlier, const Estimate& later) {
  const double distance = std::abs(earlier.value - later.value);
  earlier.error = std::max({earlier.error, distance / 2, distance - later.error});
  return later.relative_error() < earlier.relative_error() ? later : earlier;
}

Assessment better_of(Assessment earlier, Assessment later) {
  const Row own = earlier.row;
  const Row other = later.row;
  bool is_sharper = false;
  bool is_excluded = false;
  for (const auto member : {&Row::w_th, &Row::tau_th, &Row::T_th}) {
    const auto& [old, recent] = std::pair(own.*member, other.*member);
    is_sharper |= old.relative_error() <= recent.relative_error();
    is_excluded |= std::abs(old.value - recent.value) > old.error + recent.error;
  }
  const bool keep =
      is_sharper && !is_excluded && (own.w_th.established() || earlier.error < later.error);
  Assessment best = keep ? std::move(earlier) : std::move(later);
  for (const auto member : {&Row::u0_eh, &Row::s_i, &Row::s_f}) {
    best.row.*member = better_of(own.*member, other.*member);
  }
  best.error = worst_error(best.row);
  return best;
}

}  // namespace adsweep::tuning
