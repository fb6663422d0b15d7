#include "adsweep/tuning/evolve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tuning/errors/rays.hpp"
#include "tuning/errors/series.hpp"
#include "tuning/search/layout.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {
namespace {

constexpr int coarsest_intervals = 64;
/// Pilot runs on this many intervals, at most this many of them, find the crowding.
constexpr int pilot_intervals = 96;
constexpr int most_pilots = 4;
constexpr double first_crowding = 5;
/// Past this, crowding costs more in rounding than it gains in w.
constexpr double most_crowding = 14;
/// A crowding within this of what is needed will do.
constexpr double crowding_slack = 0.5;
/// approach_gap is at least this many times approach_law for all but odd states.
constexpr double least_approach = 10;
/// The witness of a given grid is much finer, so that the difference is that grid's error. On grids
/// below `fewest_witness_intervals` neither would converge.
constexpr double fixed_witness_growth = 1.25;
constexpr int fewest_witness_intervals = 32;
/// Each pair is this much finer than the last.
constexpr double pair_growth = 1.2;
/// A pair brings something if its series is longer by this factor, and this many in a row may not.
constexpr double progress = 1.03;
constexpr int most_setbacks = 2;
/// A series that holds for this share of its run was not cut short by a pulse.
constexpr double nearly_whole = 0.7;

/// What is kept of a run. Its slices, which are large, are dropped.
struct Outcome {
  adm::Setup setup;
  End end;
  int index;
  hydro::TimeSeries samples;
  Crossings crossings;
};

std::optional<Outcome> run_once(TrialRunner& runner, const profile::Profile& profile,
                                const adm::Setup& setup, const Goal& goal) {
  auto trial = runner.run(Stage::evolve, profile, setup, goal);
  if (!trial) return std::nullopt;
  return Outcome{setup, trial->run.end, trial->index, std::move(trial->run.samples),
                 trace_rays(trial->run.spacetime, time_grid(profile), infinity)};
}

/// The crowding that the evolution needs, from how deep the light that a pilot run sees started.
double choose_crowding(TrialRunner& runner, const Layout& layout, double u0, Goal goal) {
  goal.with_curvature = false;
  const double least_gap = std::isfinite(goal.w) ? least_approach * approach_law(goal.w) : 0;
  double crowding = first_crowding;
  for (int pilot = 0; pilot < most_pilots; ++pilot) {
    const auto trial = runner.run(
        Stage::explore, layout.profile(),
        layout.fitted(Purpose::boundary, layout.exactly(u0, pilot_intervals, crowding)), goal);
    if (!trial) break;
    const double gap = std::max(least_gap, 1 - trial->bracket.outside / u0);
    const double needed = std::min(
        most_crowding, layout.crowding(Purpose::boundary, gap, trial->run.setup.intervals));
    if (needed <= crowding + crowding_slack) return needed;
    crowding = std::min(most_crowding, needed + 2 * crowding_slack);
  }
  return crowding;
}

/// A grid that holds the initial data as closely as a run in the bulk needs, at the full step.
adm::Setup holding_data(const Layout& layout, adm::Setup setup) {
  setup.intervals = layout.fitted(Purpose::bulk, setup).intervals;
  return setup;
}

bool reaches(const hydro::TimeSeries& series, const Goal& goal) {
  return !series.empty() && (series.back().tau >= goal.tau || series.back().w >= goal.w);
}

double last_tau(const hydro::TimeSeries& series) { return series.empty() ? 0 : series.back().tau; }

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
  Settings settings = options.settings;
  // A grid that is asked for is no matter of budget, and nor is its witness.
  settings.max_points =
      std::max(settings.max_points, std::ceil(square(fixed_witness_growth) * options.points));
  TrialRunner runner(settings, options.poll);
  const Layout layout(profile, options.lapse, settings);
  const TimeGrid grid = time_grid(profile);
  const Goal goal{.w = options.until_w, .tau = options.until_tau, .with_curvature = true};
  const bool fixed = options.points > 0;

  Evolved best;
  bool stalls = false;
  RayTable rays;
  adm::Setup setup = layout.exactly(options.u0, fixed ? options.points - 1 : coarsest_intervals,
                                    choose_crowding(runner, layout, options.u0, goal));
  for (int setbacks = 0; setbacks < most_setbacks && !reaches(best.series, goal);) {
    if (!fixed) setup = holding_data(layout, setup);
    const auto coarse = run_once(runner, profile, setup, goal);
    setup.intervals = next_size(std::max(setup.intervals, fewest_witness_intervals),
                                fixed ? fixed_witness_growth : witness_growth);
    const auto fine = run_once(runner, profile, holding_data(layout, setup), goal);
    if (!coarse || !fine) break;
    const Outcome& shown = fixed ? *coarse : *fine;
    const Outcome& witness = fixed ? *fine : *coarse;
    auto series =
        trusted_series(shown.samples, witness.samples, grid, settings.tolerance, goal.tau);
    rays = merge(std::move(rays), compare(shown.crossings, witness.crossings, grid, options.u0));
    // A series that a pulse cuts short may stay so for several sizes, and then leap ahead. No pulse
    // comes once the plasma is a fluid, and only a goal is then worth a second attempt.
    const bool near_end = last_tau(series) > nearly_whole * fine->samples.back().tau;
    const bool fluid = !best.series.empty() && best.series.back().w > 1;
    if (last_tau(series) > progress * last_tau(best.series)) {
      setbacks = 0;
    } else if (near_end || fluid || layout.may_end_early()) {
      setbacks += fluid && std::isinf(std::min(goal.w, goal.tau)) ? most_setbacks : 1;
    }
    if (last_tau(series) >= last_tau(best.series)) {
      best = {std::move(series), runner.trials()[shown.index], ""};
      stalls = shown.end == End::stalled;
    }
    if (fixed) break;
    setup.intervals = next_size(fine->setup.intervals, pair_growth);
  }
  best.ending = !runner.exhausted().empty()  ? runner.exhausted()
                : reaches(best.series, goal) ? "it reached its goal"
                : stalls                     ? "tau stalls, as u0 lies outside the horizon"
                                             : "two resolutions no longer agree";
  const auto past = std::find_if(best.series.begin(), best.series.end(),
                                 [&](const hydro::Sample& sample) { return sample.w >= goal.w; });
  if (past != best.series.end()) best.series.erase(past + 1, best.series.end());
  best.series = with_rays(std::move(best.series), rays, grid);
  return best;
}

}  // namespace adsweep::tuning
