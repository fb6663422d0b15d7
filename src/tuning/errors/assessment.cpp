#include "tuning/errors/assessment.hpp"

#include <algorithm>

namespace adsweep::tuning {
namespace {

using hydro::Sample;
using hydro::TimeSeries;

constexpr std::array thermalization_columns{&Row::w_th, &Row::tau_th, &Row::T_th};

/// The ADM samples up to the first time at which the characteristic ones are as good, and those
/// from there on. Just after a hand-over the boundary rings, since a fit is poorest there. It is
/// empty if the two do not meet.
TimeSeries splice(TimeSeries early, const TimeSeries& late) {
  auto own = std::find_if(early.begin(), early.end(),
                          [&](const Sample& sample) { return sample.tau == late.front().tau; });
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

/// The stress tensor on a grid that is dense enough for it, and that grid.
std::pair<TimeSeries, TimeGrid> join_runs(const Continuation& fine, const Continuation& coarse,
                                          TimeGrid grid) {
  const StressTrack own(fine.samples);
  const StressTrack other(coarse.samples);
  // One more time of the grid, so that the series passes the w that was asked for.
  const double wanted = std::max(fine.series_end, coarse.series_end);
  const double end =
      std::min({wanted + (wanted - grid.start + grid.scale) * std::expm1(1 / grid.density),
                own.last(), other.last()});
  for (;; grid.density *= 2) {
    const auto times = grid.between(std::max(own.first(), other.first()), end);
    if (times.empty()) return {{}, grid};
    TimeSeries series = compare(own, other, times, grid.density, model::characteristic);
    bool dense_enough = reproduces(series, fine.samples, times.front(), end);
    if (!fine.adm_samples.empty()) {
      TimeSeries early = compare_adm(fine.adm_samples, coarse.adm_samples, grid);
      const auto early_times = column(early, &Sample::tau);
      // On too thin a grid, the quadrature's error passes for a failure of conservation.
      series = splice(std::move(early), series);
      const TimeSeries plain =
          compare(StressTrack(fine.adm_samples), StressTrack(coarse.adm_samples), early_times,
                  grid.density, model::adm);
      dense_enough = dense_enough && reproduces(plain, fine.adm_samples, 0, times.front());
    }
    if (dense_enough || series.empty() || grid.density >= highest_density) return {series, grid};
  }
}

Track event_horizon_track(const Continuation& run) {
  return last_stretch(run.samples, &Sample::s_eh);
}

void add_horizons(TimeSeries& series, const Continuation& fine, const Continuation& coarse,
                  double density) {
  const std::vector<double> times = column(series, &Sample::tau);
  const auto compared = [&](const Track& own, const Track& other, double least_size = 0) {
    return compare(own, other, times, density, model::characteristic, least_size);
  };
  const auto of = [&](double Sample::*member, double least_size) {
    return compared(last_stretch(fine.samples, member), last_stretch(coarse.samples, member),
                    least_size);
  };
  const auto entropy = of(&Sample::s, 0);
  const auto curvature = of(&Sample::curvature, model::curvature_scale);
  const auto event_horizon = compared(event_horizon_track(fine), event_horizon_track(coarse));
  // Before the later hand-over, each run's s_eh comes from whichever of its parts has it.
  const auto whole = [&](const Continuation& run) {
    const Track late = event_horizon_track(run);
    Track track;
    for (const double tau : times) {
      const double value =
          tau < run.samples.front().tau ? run.early_event_horizon.at(tau) : late.at(tau);
      if (std::isnan(value)) continue;
      track.tau.push_back(tau);
      track.value.push_back(value);
    }
    return track;
  };
  const auto early = compared(whole(fine), whole(coarse));
  for (std::size_t i = 0; i < series.size(); ++i) {
    Sample& sample = series[i];
    if (entropy[i].established())
      std::tie(sample.s, sample.s_err) = std::pair(entropy[i].value, entropy[i].error);
    if (is_usable_curvature(curvature[i])) sample.curvature = curvature[i].value;
    const Estimate s_eh = event_horizon[i].established() ? event_horizon[i] : early[i];
    if (s_eh.established())
      std::tie(sample.s_eh, sample.s_eh_err) = std::pair(s_eh.value, s_eh.error);
  }
}

/// The share by which the stress tensors differ at thermalization, or at the end if there is none.
double stress_difference(const TimeSeries& series) {
  const double tau = hydro::thermalization(series).tau.value;
  const auto sample = std::find_if(series.begin(), series.end() - 1,
                                   [&](const Sample& some) { return some.tau >= tau; });
  return relative_error(*sample) / model::characteristic.factor;
}

double worst_thermalization_error(const Row& row) {
  double worst = 0;
  for (const auto member : thermalization_columns)
    worst = std::max(worst, (row.*member).relative_error());
  return worst;
}

}  // namespace

Assessment assess(const Continuation& fine, const Continuation& coarse, TimeGrid grid,
                  double earlier_difference) {
  Assessment found;
  std::tie(found.series, grid) = join_runs(fine, coarse, grid);
  if (found.series.empty()) return found;
  add_horizons(found.series, fine, coarse, grid.density);

  const double of_s_f = std::abs(coarse.s_f / fine.s_f - 1);
  const double of_u0_eh = std::abs(coarse.u0_eh / fine.u0_eh - 1);  // missing for a state on a ray
  const double of_bulk = std::fmax(of_s_f, of_u0_eh);
  found.difference = std::max(of_bulk, stress_difference(found.series));

  const double luck =
      std::min(std::fmax(earlier_difference / (model::usual_gain * found.difference), 1.0),
               model::most_luck);
  const double of_misfit =
      std::max(model::error_per_misfit * (fine.misfit - model::plain_misfit),
               std::isnan(earlier_difference) ? model::usual_ringing : model::least_ringing);
  const double of_mismatch =
      fine.mismatch *
      (fine.amplifies_rounding ? model::error_per_amplified_mismatch : model::error_per_mismatch);
  const double least = std::max(of_misfit, of_mismatch);
  const auto bulk_share = [&](double own, double at_least) {
    const double difference = std::max(own, model::shared_difference * of_bulk);
    return std::max({luck * (model::single_values.factor * difference + model::single_values.floor),
                     model::error_per_constraint * fine.constraint, at_least});
  };
  found.row.s_f = {fine.s_f, fine.s_f * bulk_share(of_s_f, least)};
  // The outgoing rays diverge from the event horizon, so its origin hardly feels the amplification.
  found.row.u0_eh = {
      fine.u0_eh, fine.u0_eh * bulk_share(of_u0_eh, std::max(of_misfit, model::error_per_mismatch *
                                                                            fine.mismatch))};
  for (Sample& sample : found.series) {
    for (const auto error : {&Sample::eps_err, &Sample::f_err, &Sample::s_err, &Sample::s_eh_err}) {
      sample.*error *= luck;
    }
    raise_errors(sample, std::max(of_misfit, model::mismatch_share_of_f * of_mismatch));
    sample.eps_err = std::max(sample.eps_err, least * stress_scale(sample));
    sample.s_err = std::max(sample.s_err, least * sample.s);
    sample.s_eh_err = std::max(sample.s_eh_err, least * sample.s_eh);
  }
  if (fine.adm_samples.empty())
    found.row.s_i = {found.series.front().s, found.series.front().s_err};
  found.grazes = set_thermalization(found.row, found.series, {});
  return found;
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
  const auto keeps_its_error = [&](Estimate Row::*member) {
    const Estimate best = better_of(own.*member, other.*member);
    return best.value == (own.*member).value && best.error == (own.*member).error;
  };
  const auto is_not_excluded = [&](Estimate Row::*member) {
    return !(std::abs((own.*member).value - (other.*member).value) >
             (own.*member).error + (other.*member).error);
  };
  const bool keep = std::isfinite(worst_thermalization_error(own))
                        ? std::ranges::any_of(thermalization_columns, keeps_its_error) &&
                              std::ranges::all_of(thermalization_columns, is_not_excluded)
                        : !other.w_th.established() && earlier.difference < later.difference;
  Assessment best = keep ? std::move(earlier) : std::move(later);
  for (const auto member : {&Row::u0_eh, &Row::s_i, &Row::s_f}) {
    best.row.*member = better_of(own.*member, other.*member);
  }
  return best;
}

}  // namespace adsweep::tuning
