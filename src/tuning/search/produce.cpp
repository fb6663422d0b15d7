#include <algorithm>
#include <utility>

#include "tuning/search/stages.hpp"

namespace adsweep::tuning {
namespace {

/// Production is meant to hold up to this w, which is past thermalization for nearly every state.
constexpr double production_w = 0.75;

/// A run misplaces a ray by about its typical constraint, and by as much as the two runs disagree
/// about the horizon. Their own bounds differ by more, as they end at different times, and stand
/// in only if a run shows no horizon.
Measured<Production> compare_productions(const AdmTrial& fine, const AdmTrial& coarse,
                                         TimeGrid grid) {
  const Bracket& own = fine.bracket;
  const Bracket& other = coarse.bracket;
  const double distance = own.found() && other.found()
                              ? own.event_horizon.value - other.event_horizon.value
                              : own.outside - other.outside;
  const double error = typical_constraint(fine.samples) * own.outside + std::abs(distance);
  const hydro::TimeSeries series =
      compare_adm(fine.samples, coarse.samples, grid, model::loosest_value);
  return {{series, {own.outside, error}, {own.inside, error}, sketch_horizon(fine, fine.index)},
          unseen_layer(trusted_part(series, model::loosest_value))};
}

}  // namespace

Production produce(TrialRunner& runner, const Layout& layout, Survey& survey) {
  const Estimate horizon = survey.bracket.event_horizon;
  // No run can get further than the horizon is known.
  const double u0 =
      std::max(std::min(horizon.value * (1 + production_margin), layout.deepest()),
               horizon.relative_error() > production_margin ? survey.bracket.inside : 0);
  adm::Setup setup =
      layout.for_boundary(u0, std::max(production_margin, u0 / horizon.value - 1),
                          std::max(survey.intervals, refined_size(plain_intervals, 1)));
  std::optional<AdmTrial>& explored = survey.last_run;
  if (!(explored && explored->bracket.found() && explored->samples.back().w > production_w &&
        runner.settings().first_level == 0))
    explored.reset();
  const int coarsest = std::max(setup.intervals, explored ? explored->setup.intervals : 0);

  const auto run_at = [&](const Resolution& resolution) {
    if (explored) return std::exchange(explored, std::nullopt);
    setup.intervals = refined_size(coarsest, resolution.level);
    auto trial = runner.run("produce", layout.profile(), setup, {.w = longest_adm_w});
    if (trial && trial->bracket.event_horizon.error < survey.bracket.event_horizon.error)
      survey.bracket = trial->bracket;
    return trial;
  };
  const auto compare = [&](const AdmTrial& fine, const AdmTrial& coarse) {
    return compare_productions(fine, coarse, time_grid(layout.profile()));
  };
  const auto is_enough = [&](const Measured<Production>& best) {
    return best.error < std::exp(-3 * pi * production_w) || setup.intervals >= costly_intervals;
  };
  return refine(runner, run_at, compare, is_enough).values;
}

}  // namespace adsweep::tuning
