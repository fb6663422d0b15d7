#include "tuning/search/produce.hpp"

#include <algorithm>

#include "adsweep/hydro/thermalization.hpp"

namespace adsweep::tuning {
namespace {

/// Coarser grids do not reach thermalization.
constexpr int fewest_intervals = 64;
/// A witness that ends before hydro::settling_w is refined, by this factor, up to this size. Past
/// that it would cost more than all the other stages.
constexpr double witness_refinement = 1.25;
constexpr int most_intervals = 128;
/// The runs end at the singularity by themselves; this only bounds one that does not.
constexpr double longest_production_w = production_w + 0.3;

/// A run misplaces a ray by about its typical constraint, and by as much as the two runs disagree
/// about the horizon. Their own bounds differ by more, as they end at different times, and stand
/// in only if a run shows no horizon.
Witness make_witness(const BoundaryRun& fine, const BoundaryRun& coarse, const TimeGrid& grid) {
  const double distance =
      fine.bracket.found() && coarse.bracket.found()
          ? fine.bracket.event_horizon.value - coarse.bracket.event_horizon.value
          : fine.bracket.outside - coarse.bracket.outside;
  const double error = typical_constraint(fine.samples) * fine.bracket.outside + std::abs(distance);
  return {trusted_series(fine.samples, coarse.samples, grid, model::witness_trust),
          {fine.bracket.outside, error},
          {fine.bracket.inside, error}};
}

}  // namespace

Production produce(TrialRunner& runner, const Layout& layout, const Bracket& bracket, int intervals,
                   const BoundaryRun& explored) {
  const double horizon = bracket.event_horizon.value;
  const double margin = production_margin(bracket);
  // No run can get further than the horizon is known.
  const double u0 = std::max(std::min(horizon * (1 + margin), layout.deepest()),
                             bracket.event_horizon.relative_error() > margin ? bracket.inside : 0);
  Production production;
  production.bracket = bracket;
  std::optional<BoundaryRun> coarse;
  intervals = std::max(intervals, fewest_intervals);
  if (explored.bracket.found() && explored.samples.back().w > production_w) {
    coarse = explored;
    intervals = std::max(intervals, next_size(explored.intervals, witness_growth));
  }
  while (auto trial = runner.run(
             Stage::produce, layout.profile(),
             layout.setup(Purpose::boundary, u0, std::max(margin, u0 / horizon - 1), intervals),
             {.w = longest_production_w})) {
    production.intervals = trial->run.setup.intervals;
    production.horizon = sketch_horizon(*trial);
    if (trial->bracket.event_horizon.relative_error() <
        2 * production.bracket.event_horizon.relative_error()) {
      production.bracket =
          trial->bracket;  // a finer run is to be preferred at about the same error
    }
    BoundaryRun fine{std::move(trial->run.samples), trial->bracket, production.intervals};
    intervals = next_size(production.intervals, coarse ? witness_refinement : witness_growth);
    if (coarse) {
      production.witness = make_witness(fine, *coarse, time_grid(layout.profile()));
      const hydro::TimeSeries& series = production.witness.series;
      if (intervals > most_intervals || (!series.empty() && series.back().w > hydro::settling_w))
        break;
    }
    coarse = std::move(fine);
  }
  return production;
}

}  // namespace adsweep::tuning
