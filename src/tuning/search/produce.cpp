#include "tuning/search/stages.hpp"

namespace adsweep::tuning {
namespace {

/// Production is meant to hold up to this w, which is past thermalization for nearly every state.
constexpr double production_w = 0.75;
/// The share by which the cutoff lies inside the bracket. Most runs then end near w = 0.9.
constexpr double production_margin = 3e-3;
/// Past this many intervals, a run costs more than all other stages.
constexpr int costly_intervals = 128;

/// A run misplaces a ray by about its typical constraint, and by as much as the inner ends of the
/// two brackets differ. The outer ends differ by more, and stand in if a run shows no horizon.
Measured<Production> compare_productions(const AdmTrial& fine, const AdmTrial& coarse,
                                         TimeGrid grid) {
  const Bracket& own = fine.bracket;
  const Bracket& other = coarse.bracket;
  const double distance =
      own.found() && other.found() ? own.inside - other.inside : own.outside - other.outside;
  const double error = typical_constraint(fine.samples) * own.outside + std::abs(distance);
  const hydro::TimeSeries series =
      compare_adm(fine.samples, coarse.samples, grid, model::loosest_value);
  return {{series, {own.outside, error}, {own.inside, error}, sketch_horizon(fine, fine.index)},
          unseen_layer(series, model::loosest_value)};
}

}  // namespace

Production produce(TrialRunner& runner, const Layout& layout, Survey& survey) {
  const auto cutoff = [&](double margin) {
    return layout.towards(survey.bracket.inside, survey.bracket.inside * (1 + margin));
  };
  adm::Setup setup =
      layout.for_boundary(cutoff(production_margin), production_margin, usual_intervals);
  const int coarsest = setup.intervals;
  const auto run_at = [&](const Resolution& resolution) {
    setup.u0 = cutoff(resolution.shift * production_margin);
    setup.intervals = refined_size(coarsest, resolution.level);
    auto trial = runner.run("produce", layout.profile(), setup, {.w = longest_adm_w});
    if (trial) survey.include(*trial);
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
