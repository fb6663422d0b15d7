#include "adsweep/tuning/evolve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tuning/search/layout.hpp"

namespace adsweep::tuning {
namespace {

/// At most this many pilot runs find the crowding.
constexpr int most_pilots = 4;
/// Light that reaches the boundary at w has started at least this many times exp(-3 pi w) short of
/// the event horizon, as a share of u0_eh, for all but odd states.
constexpr double least_approach = 10;

/// The crowding that the evolution needs, from how deep the light that a pilot run sees started.
double choose_crowding(TrialRunner& runner, const Layout& layout, double u0, const Goal& goal) {
  const double least_gap = least_approach * std::exp(-3 * pi * goal.w);
  double crowding = layout.crowding(std::exp(-3 * pi / 2));  // which reaches w = 1/2
  for (int pilot = 0; pilot < most_pilots; ++pilot) {
    const adm::Setup setup = layout.holding_data(u0, 2 * plain_intervals, crowding);
    const auto trial = runner.run("explore", layout.profile(), setup, {goal.w, goal.tau});
    if (!trial) break;
    const double needed = layout.crowding(std::max(least_gap, 1 - trial->bracket.outside / u0));
    // A run sees a layer that is a little thinner than it resolves, and no more.
    if (needed <= crowding + 0.5) return needed;
    crowding = needed + 1;
  }
  return crowding;
}

/// The series of one run, as far as the other confirms it. Its error is 0 if that is far enough.
Measured<Evolved> confirm(const AdmTrial& shown, const AdmTrial& other, TimeGrid grid,
                          const Goal& goal, const TrialRunner& runner) {
  const double tolerance = runner.settings().tolerance;
  hydro::TimeSeries series =
      trusted_part(compare_adm(shown.samples, other.samples, grid, tolerance, goal.tau), tolerance);
  const auto last = std::ranges::find_if(
      series, [&](const auto& sample) { return sample.w >= goal.w || sample.tau >= goal.tau; });
  const bool reaches = last != series.end();
  if (reaches) series.erase(last + 1, series.end());
  const std::vector<double> times = column(series, &hydro::Sample::tau);
  compare_horizons(series, {trace_apparent_horizon(shown, times)},
                   {trace_apparent_horizon(other, times)}, grid.density, model::adm);
  // Rounding bends s smoothly, so that two runs can agree on it by chance. The boundary shows it.
  double worst = 0;
  for (hydro::Sample& sample : series) {
    worst = std::max(worst, relative_error(sample));
    sample.s_err = std::max(sample.s_err, worst * sample.s);
  }
  const char* ending = reaches                     ? "it reached its goal"
                       : shown.end == End::stalled ? "tau stalls, as u0 lies outside the horizon"
                                                   : "two resolutions no longer agree";
  return {{series, runner.trials()[shown.index], ending},
          reaches ? 0 : unseen_layer(series, tolerance)};
}

}  // namespace

void check_cutoff(const profile::Profile& profile, double u0, double stretch) {
  if (!(u0 > 0)) throw InputError("u0 must be positive");
  if (u0 >= profile.reach()) {
    throw InputError(fmt::format("u0 = {:g} lies past u = {:.6g}: {}", u0, profile.reach(),
                                 profile.describe_ending()));
  }
  if (stretch * u0 >= 1) {
    throw InputError(fmt::format("the stretch must be below 1/u0 = {:.6g}", 1 / u0));
  }
}

Evolved evolve(const profile::Profile& profile, const EvolveOptions& options) {
  check_cutoff(profile, options.u0, options.settings.stretch);
  if (options.points < 0) throw InputError("the number of points cannot be negative");
  if (!(options.until_tau > 0 && options.until_w > 0))
    throw InputError("until_tau and until_w must be positive");
  Settings settings = options.settings;
  // A grid that is asked for is no matter of budget, and nor is the one that confirms it.
  settings.max_points = std::max(settings.max_points, 2.0 * options.points);
  TrialRunner runner(settings, options.poll);
  const Layout layout(profile, options.lapse, settings);
  const Goal goal{.w = options.until_w, .tau = options.until_tau, .with_curvature = true};
  const int first = std::max(spectral::fast_size(options.points), usual_intervals);
  adm::Setup setup =
      layout.holding_data(options.u0, first, choose_crowding(runner, layout, options.u0, goal));
  setup.ramp_factor = 1;
  const int coarsest = setup.intervals;

  const auto run_on = [&](int intervals) {
    setup.intervals = intervals;
    return runner.run("evolve", profile, setup, goal);
  };
  const auto run_at = [&](const Resolution& at) {
    return run_on(refined_size(coarsest, at.level));
  };
  const auto compare = [&](const AdmTrial& shown, const AdmTrial& other) {
    return confirm(shown, other, time_grid(profile), goal, runner);
  };
  Evolved best;
  if (options.points == 0) {
    best = refine(runner, run_at, compare, [](const auto& pair) { return pair.error == 0; }).values;
  } else if (const auto asked = run_on(options.points - 1)) {
    // The run that confirms it is a level finer, so that their difference is its own error.
    if (const auto finer = run_at(resolution_at(1))) best = compare(*asked, *finer).values;
  }
  if (!runner.exhausted().empty()) best.ending = runner.exhausted();
  return best;
}

}  // namespace adsweep::tuning
