#include "tuning/search/entropy.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/rays.hpp"
#include "tuning/errors/assessment.hpp"

namespace adsweep::tuning {
namespace {

/// The runs end at the singularity by themselves; this only bounds one that does not.
constexpr double longest_ray_run_w = 1.5;
/// The first ray meets the horizon 4% to 20% past u0_eh for the published profiles. Too deep a
/// cutoff meets the singularity first, so other margins are tried in this order.
constexpr std::array margins{0.35, 0.9, 0.15, 2.0, 0.06, 0.02};
/// If none shows the crossing, they are tried again on grids that are finer by this factor.
constexpr int rounds = 3;
constexpr double round_growth = 1.5;
/// A cutoff holds a crossing with room to spare at this multiple of the crossing's own margin.
constexpr double spare_room = 2.5;
/// A run is repeated at that cutoff if it is less than this share as deep: with a needlessly deep
/// one, the singularity follows the crossing too closely.
constexpr double needless_share = 0.7;
/// s_i is cheap, and s(tau) gains from it, so it is refined at least to this.
constexpr double loosest_goal = 1e-5;
/// A pair brings something if it shrinks the error by this factor, and this many in a row may not.
constexpr double pair_gain = 1.5;
constexpr int most_idle_pairs = 3;
/// A run that is this much shallower than the one which gave out lasts longer, and still sees the
/// apparent horizon on the next rays.
constexpr double bridge_shallowing = 3;
constexpr int most_bridges = 3;

/// What is kept of a run. Its slices, which are large, are dropped.
struct RayRun {
  adm::Setup setup;
  Crossings crossings;
  double origin = missing;  ///< of the outgoing ray through the first crossing
  std::vector<HorizonPoint> horizon;
  double constraint = missing;  ///< its typical size up to that crossing

  [[nodiscard]] bool crosses() const { return !std::isnan(origin); }
};

class RayRuns {
 public:
  RayRuns(TrialRunner& runner, const Layout& layout, Stage stage, double u0_eh)
      : runner_(&runner), layout_(&layout), stage_(stage), u0_eh_(u0_eh) {}

  [[nodiscard]] std::optional<RayRun> run(double u0, int intervals,
                                          double until_tau = infinity) const {
    const auto trial = runner_->run(stage_, layout_->profile(),
                                    layout_->setup(Purpose::bulk, u0, u0 / u0_eh_ - 1, intervals),
                                    {.w = longest_ray_run_w, .with_curvature = true});
    if (!trial) return std::nullopt;
    const horizon::Spacetime& spacetime = trial->run.spacetime;
    RayRun outcome{trial->run.setup, trace_rays(spacetime, grid(), until_tau), missing,
                   sketch_horizon(*trial)};
    if (!outcome.crossings.empty() && outcome.crossings[0].entropy.established()) {
      outcome.origin = horizon::origin_of_outgoing_ray(spacetime, outcome.crossings[0].t,
                                                       outcome.crossings[0].r);
      outcome.constraint = typical_constraint(
          trial->run.samples,
          interpolate(spacetime.times(), spacetime.proper_times(), outcome.crossings[0].t));
    }
    return outcome;
  }

  [[nodiscard]] TimeGrid grid() const { return time_grid(layout_->profile()); }

 private:
  TrialRunner* runner_;
  const Layout* layout_;
  Stage stage_;
  double u0_eh_;
};

/// A run in which the first ray meets the horizon.
std::optional<RayRun> find_first_crossing(const RayRuns& runs, const Layout& layout, double u0_eh,
                                          double origin, int intervals) {
  std::vector<double> cutoffs;
  if (origin > u0_eh) cutoffs.push_back(std::lerp(u0_eh, origin, spare_room));
  for (const double margin : margins) cutoffs.push_back((1 + margin) * u0_eh);
  double deepest = u0_eh;
  for (int round = 0; round < rounds; ++round, intervals = next_size(intervals, round_growth)) {
    // Each round may go closer to the end of the profile.
    deepest = layout.towards(deepest, infinity);
    std::vector<double> tried;
    for (const double wanted : cutoffs) {
      const double u0 = std::min(wanted, deepest);
      if (!(u0 > u0_eh) || std::ranges::count(tried, u0) > 0) continue;
      tried.push_back(u0);
      auto found = runs.run(u0, intervals);
      if (!found) return std::nullopt;
      if (!found->crosses()) continue;
      const double better = std::lerp(u0_eh, found->origin, spare_room);
      if (better > u0_eh && better < std::lerp(u0_eh, u0, needless_share)) {
        if (auto shallower = runs.run(better, intervals); shallower && shallower->crosses())
          return shallower;
      }
      return found;
    }
  }
  return std::nullopt;
}

}  // namespace

InitialEntropy measure_initial_entropy(TrialRunner& runner, const Layout& layout, double u0_eh,
                                       double origin, int intervals) {
  const RayRuns runs(runner, layout, Stage::entropy, u0_eh);
  const double goal = std::min(runner.settings().tolerance, loosest_goal);
  InitialEntropy found;
  std::optional<RayRun> coarse = find_first_crossing(runs, layout, u0_eh, origin, intervals);
  for (int idle = 0; coarse && idle < most_idle_pairs && !(found.s_i.relative_error() <= goal);) {
    std::optional<RayRun> fine =
        runs.run(coarse->setup.u0, next_size(coarse->setup.intervals, bulk_growth));
    if (!fine) break;
    const Estimate s_i =
        fine->crosses() && coarse->crosses()
            ? initial_entropy(fine->crossings[0], coarse->crossings[0], fine->constraint)
            : Estimate{};
    idle = s_i.relative_error() < found.s_i.relative_error() / pair_gain ? 0 : idle + 1;
    if (s_i.relative_error() < found.s_i.relative_error()) found.horizon = fine->horizon;
    found.s_i = better_of(found.s_i, s_i);
    found.rays = merge(std::move(found.rays),
                       compare(fine->crossings, coarse->crossings, runs.grid(), fine->setup.u0));
    coarse = std::move(fine);
  }
  return found;
}

RayTable bridge_stages(TrialRunner& runner, const Layout& layout, double u0_eh, int intervals,
                       const hydro::TimeSeries& series, RayTable rays) {
  const RayRuns runs(runner, layout, Stage::bridge, u0_eh);
  const auto has_entropy = [](const RayValues& ray) { return ray.entropy.established(); };
  const auto lacks_horizon = [](const hydro::Sample& sample) { return std::isnan(sample.s); };
  double margin = infinity;
  for (int bridge = 0; bridge < most_bridges; ++bridge) {
    const hydro::TimeSeries filled = with_rays(series, rays, runs.grid());
    const auto last_hole = std::find_if(filled.rbegin(), filled.rend(), lacks_horizon);
    const auto first_gap = std::ranges::find_if_not(rays, has_entropy);
    if (last_hole == filled.rend() || first_gap == rays.begin()) break;
    margin = std::min(margin, first_gap[-1].cutoff / u0_eh - 1) / bridge_shallowing;
    if (!(margin > 0)) break;
    intervals = next_size(intervals, bulk_growth);
    const double until = 2 * last_hole->tau;
    const auto coarse = runs.run(u0_eh * (1 + margin), intervals, until);
    const auto fine =
        coarse ? runs.run(coarse->setup.u0, next_size(coarse->setup.intervals, bulk_growth), until)
               : std::nullopt;
    if (!fine) break;
    const auto known = std::ranges::count_if(rays, has_entropy);
    rays = merge(std::move(rays),
                 compare(fine->crossings, coarse->crossings, runs.grid(), fine->setup.u0));
    if (std::ranges::count_if(rays, has_entropy) == known) break;
  }
  return rays;
}

}  // namespace adsweep::tuning
