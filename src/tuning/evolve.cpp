#include "adsweep/tuning/evolve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tuning/errors/series.hpp"
#include "tuning/refinement.hpp"
#include "tuning/search/readings.hpp"

namespace adsweep::tuning {
namespace {

/// At most this many pilot runs find the crowding.
constexpr int most_pilots = 4;
/// Light that reaches the boundary at w has started at least this many times exp(-3 pi w) short of
/// the event horizon, as a share of u0_eh, for all but odd states.
constexpr double least_approach = 10;

/// The crowding that the evolution needs, from how deep the light that a pilot run sees started.
double choose_crowding(TrialRunner& runner, const Layout& layout, double u0, Goal goal) {
  goal.with_curvature = false;
  const double least_gap = least_approach * std::exp(-3 * pi * goal.w);
  double crowding = layout.crowding(std::exp(-3 * pi / 2));  // which reaches w = 1/2
  for (int pilot = 0; pilot < most_pilots; ++pilot) {
    const auto trial =
        runner.run("explore", layout.profile(),
                   layout.holding_data(layout.exactly(u0, 2 * plain_intervals, crowding)), goal);
    if (!trial) break;
    const double needed = layout.crowding(std::max(least_gap, 1 - trial->bracket.outside / u0));
    // A run sees a layer that is a little thinner than it resolves, and no more.
    if (needed <= crowding + 0.5) return needed;
    crowding = needed + 1;
  }
  return crowding;
}

bool reaches(const hydro::TimeSeries& series, const Goal& goal) {
  return !series.empty() && (series.back().tau >= goal.tau || series.back().w >= goal.w);
}

/// The series of one run, as far as the other confirms it.
struct Confirmed {
  hydro::TimeSeries series;
  Trial trial;
};

Measured<Confirmed> confirm(const BoundaryRun& shown, const BoundaryRun& other, TimeGrid grid,
                            const Goal& goal, const TrialRunner& runner) {
  const double tolerance = runner.settings().tolerance;
  hydro::TimeSeries series =
      trusted_part(compare_adm(shown.samples, other.samples, grid, tolerance, goal.tau), tolerance);
  const auto past =
      std::ranges::find_if(series, [&](const auto& sample) { return sample.w >= goal.w; });
  if (past != series.end()) series.erase(past + 1, series.end());
  compare_horizons(series, shown.horizons, other.horizons, grid.density, model::adm);
  const double error = reaches(series, goal) ? 0 : unseen_layer(series);
  return {{std::move(series), runner.trials()[shown.index]}, error};
}

void check_options(const profile::Profile& profile, const EvolveOptions& options) {
  check_cutoff(profile, options.u0, options.settings.stretch);
  if (options.points < 0) throw InputError("the number of points cannot be negative");
  if (!(options.until_tau > 0 && options.until_w > 0))
    throw InputError("until_tau and until_w must be positive");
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
  check_options(profile, options);
  const bool fixed = options.points > 0;
  const int first = next_intervals(std::max(options.points, plain_intervals + 1));
  Settings settings = options.settings;
  // A grid that is asked for is no matter of budget, and nor is the one that confirms it.
  settings.max_points = std::max(settings.max_points, 2.0 * options.points);
  TrialRunner runner(settings, options.poll);
  const Layout layout(profile, options.lapse, settings);
  const TimeGrid grid = time_grid(profile);
  const Goal goal{.w = options.until_w, .tau = options.until_tau, .with_curvature = true};
  const adm::Setup coarsest = layout.holding_data(
      layout.exactly(options.u0, first, choose_crowding(runner, layout, options.u0, goal)));

  const auto run_on = [&](int intervals,
                          const Resolution& resolution) -> std::optional<BoundaryRun> {
    adm::Setup setup = coarsest;
    setup.intervals = intervals;
    const auto trial = runner.run("evolve", profile, setup, goal);
    if (!trial) return std::nullopt;
    BoundaryRun run = keep_boundary(*trial);
    run.horizons.add(
        trace_apparent_horizon(trial->run.spacetime, grid, run.samples.back().tau, resolution));
    return run;
  };
  const auto run_at = [&](const Resolution& resolution) {
    return run_on(refined_intervals(coarsest.intervals, resolution), resolution);
  };
  const auto compare = [&](const BoundaryRun& shown, const BoundaryRun& other) {
    return confirm(shown, other, grid, goal, runner);
  };
  Confirmed best;
  if (fixed) {
    // The run that confirms it is a level finer, so that their difference is its own error.
    const auto asked = run_on(options.points - 1, resolution_at(0));
    const auto finer = run_at(resolution_at(1));
    if (asked && finer) best = compare(*asked, *finer).values;
  } else {
    best =
        refine(runner, run_at, compare, [](const auto& found) { return found.error == 0; }).values;
  }
  const std::string ending = !runner.exhausted().empty()  ? runner.exhausted()
                             : reaches(best.series, goal) ? "it reached its goal"
                             : best.trial.end == name_of(End::stalled)
                                 ? "tau stalls, as u0 lies outside the horizon"
                                 : "two resolutions no longer agree";
  return {std::move(best.series), best.trial, ending};
}

}  // namespace adsweep::tuning
