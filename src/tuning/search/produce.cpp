#include "tuning/search/produce.hpp"

#include <algorithm>

#include "adsweep/hydro/thermalization.hpp"
#include "tuning/refinement.hpp"

namespace adsweep::tuning {
namespace {

/// Production is meant to hold up to this w, which is past thermalization for nearly every state.
constexpr double production_w = 0.75;

/// A run misplaces a ray by about its typical constraint, and by as much as the two runs disagree
/// about the horizon. Their own bounds differ by more, as they end at different times, and stand
/// in only if a run shows no horizon.
Measured<Production> compare_productions(const BoundaryRun& fine, const BoundaryRun& coarse,
                                         TimeGrid grid) {
  const double distance =
      fine.bracket.found() && coarse.bracket.found()
          ? fine.bracket.event_horizon.value - coarse.bracket.event_horizon.value
          : fine.bracket.outside - coarse.bracket.outside;
  const double error = typical_constraint(fine.samples) * fine.bracket.outside + std::abs(distance);
  Production production;
  production.result = {compare_adm(fine.samples, coarse.samples, grid, model::loosest_value),
                       {fine.bracket.outside, error},
                       {fine.bracket.inside, error}};
  production.trusted = trusted_part(production.result.series, model::loosest_value);
  const double layer = unseen_layer(production.trusted);
  return {std::move(production), layer};
}

}  // namespace

Production produce(TrialRunner& runner, const Layout& layout, const Bracket& bracket, int intervals,
                   const BoundaryRun& explored) {
  const double horizon = bracket.event_horizon.value;
  // No run can get further than the horizon is known.
  const double u0 =
      std::max(std::min(horizon * (1 + production_margin), layout.deepest()),
               bracket.event_horizon.relative_error() > production_margin ? bracket.inside : 0);
  bool is_reusable = explored.bracket.found() && explored.samples.back().w > production_w &&
                     runner.settings().first_level == 0;
  adm::Setup setup = layout.for_boundary(u0, std::max(production_margin, u0 / horizon - 1),
                                         std::max(intervals, next_intervals(plain_intervals + 1)));
  const int coarsest = std::max(setup.intervals, is_reusable ? explored.intervals : 0);
  std::vector<HorizonPoint> sketch;
  Bracket best_bracket = bracket;
  const auto run_at = [&](const Resolution& resolution) -> std::optional<BoundaryRun> {
    if (std::exchange(is_reusable, false)) return explored;
    setup.intervals = refined_intervals(coarsest, resolution);
    const auto trial = runner.run("produce", layout.profile(), setup, {.w = longest_adm_w});
    if (!trial) return std::nullopt;
    sketch = sketch_horizon(*trial);
    if (trial->bracket.event_horizon.error < best_bracket.event_horizon.error) {
      best_bracket = trial->bracket;
    }
    return keep_boundary(*trial);
  };
  const TimeGrid grid = time_grid(layout.profile());
  Production production =
      refine(
          runner, run_at,
          [&](const auto& fine, const auto& coarse) {
            return compare_productions(fine, coarse, grid);
          },
          [&](const Measured<Production>& best) {
            return best.error < std::exp(-3 * pi * production_w) ||
                   refined_intervals(setup.intervals, resolution_at(1)) > costly_intervals;
          })
          .values;
  production.horizon = std::move(sketch);
  production.bracket = best_bracket;
  return production;
}

}  // namespace adsweep::tuning
