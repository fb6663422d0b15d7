#include "tuning/search/continue.hpp"

#include <algorithm>
#include <utility>

#include "adsweep/horizon/event_horizon.hpp"
#include "tuning/errors/witness.hpp"

namespace adsweep::tuning {
namespace {

/// The factor by which the grid grows while two rungs are far apart.
constexpr double leap = 1.35;
/// The factor by which it shrinks where only rounding is left. Sizes are rounded up after that.
constexpr double step_down = 1 / 1.3;
/// On a grid this much finer than the first that could be handed over, rounding is all that is
/// left.
constexpr int most_growth = 6;
/// The cutoff begins this share inside the event horizon. The deeper it lies, the sooner a ray
/// meets the apparent horizon, and the thicker is the layer at the edge; but the run ends sooner.
constexpr double first_margin = 0.1;
/// The margin grows by the first factor if the rays need more room, and shrinks by the second if
/// the run ends before a ray that can be used.
constexpr double deepening = 2.5;
constexpr double shallowing = 5;
/// Below this margin, rounding in the layer outweighs what a later ray gains.
constexpr double least_margin = 2e-6;
/// Enough to get there, with two setbacks.
constexpr int most_shallowings = 9;
/// A fit this good has seen every pulse. If a later ray then fits worse, the state is rough all
/// along, and only a higher degree helps.
constexpr double seen_misfit = 1e-8;
/// Even at the lowest entropies, every ray meets the apparent horizon within this margin.
constexpr double greatest_margin = 2;
/// With lapses 1 to 3, a run without a usable ray has most likely met a layer of the gauge. So many
/// rungs try a finer grid for that, the first of them with a deeper cutoff.
constexpr int gauge_rungs = 3;
/// Every other rung takes this share of the margin, so that two in a row share no grid.
constexpr double odd_margin_share = 0.9;
/// The runs end at the singularity by themselves; this only bounds one that does not.
constexpr double longest_rung_w = 1.5;
/// s_eh is read on this many rays before the hand-over.
constexpr int early_rays = 48;
/// The ADM runs give s(tau) up to this multiple of the time from which the characteristic run has
/// it, since the next rung may hand over later.
constexpr double ray_overlap = 2;
/// A series is refined until it is this good throughout, or as good as the tolerance.
constexpr double series_accuracy = 1e-2;

/// Where the next cutoff goes.
class Aim {
 public:
  explicit Aim(const Bracket& bracket) : horizon_(bracket.event_horizon) {}

  [[nodiscard]] double horizon() const { return horizon_.value; }
  [[nodiscard]] double margin() const { return margin_; }

  [[nodiscard]] bool has_shallowed() const { return margin_ < first_margin; }

  void learn(const Estimate& horizon) {
    // Later runs are finer or closer to the horizon, and are to be preferred at about the same
    // error.
    if (horizon.relative_error() <= 2 * horizon_.relative_error()) horizon_ = horizon;
  }
  /// For a cutoff that has turned out to lie outside the horizon, or barely inside.
  void move_in(double u0) {
    moved_ = deepening * std::max(moved_, u0 - horizon_.value);
    horizon_ = {horizon_.value + moved_, moved_};
  }
  void deepen() { margin_ = std::min(margin_ * deepening, greatest_margin); }
  /// Shrinks the margin in search of a later ray than that of this misfit, or takes the last such
  /// move back if it has done harm. Returns whether the margin has changed.
  bool make_shallower(double misfit) {
    if (shallowings_ >= most_shallowings) return false;
    if (last_misfit_ < seen_misfit && misfit > last_misfit_) {
      margin_ = last_margin_;
      shallowings_ = most_shallowings;
      return true;
    }
    const double next = std::max(margin_ / shallowing, least_margin);
    if (next * deepening > margin_) return false;
    ++shallowings_;
    last_misfit_ = misfit;
    last_margin_ = std::exchange(margin_, next);
    return true;
  }

 private:
  Estimate horizon_;
  double margin_ = first_margin;
  double last_margin_ = first_margin;
  double last_misfit_ = infinity;
  double moved_ = 0;
  int shallowings_ = 0;
};

Continuation describe(const AdmTrial& trial, const RayChoice& choice, CharacteristicRun run,
                      const profile::Profile& profile) {
  const auto [t, r] = choice.ray.event_at(run.event_horizon);
  horizon::EventHorizon early = horizon::trace_event_horizon(trial.run.spacetime, t, r, early_rays);
  return {.adm_samples = trial.run.samples,
          .early_event_horizon = {std::move(early.tau), std::move(early.entropy)},
          .samples = std::move(run.samples),
          .series_end = run.series_end,
          .misfit = std::max(choice.misfit, adm::initial_data_error(profile, trial.run.setup)),
          .mismatch = choice.mismatch,
          .constraint = typical_constraint(trial.run.samples),
          .u0_eh = early.origin,
          .s_f = run.s_f};
}

/// The first tau from which the run has the apparent horizon on every ray.
double first_trapped(const hydro::TimeSeries& samples) {
  const Track entropy = last_stretch(samples, &hydro::Sample::s);
  return entropy.tau.empty() ? infinity : entropy.tau.front();
}

bool is_good_enough(const Ladder& ladder, const Layout& layout, double tolerance) {
  const hydro::TimeSeries& series = ladder.best().series;
  const auto is_accurate = [&](const hydro::Sample& sample) {
    return relative_error(sample) <= std::max(tolerance, series_accuracy);
  };
  return ladder.meets_tolerance() && std::ranges::all_of(series, is_accurate) &&
         early_discrepancy(layout.profile(), series) <= std::max(tolerance, model::early_agreement);
}

}  // namespace

Continued continue_on_rays(TrialRunner& runner, const Layout& layout, const Bracket& bracket,
                           int intervals, const RayWishes& wishes, const PairTest& test) {
  const double tolerance = runner.settings().tolerance;
  const TimeGrid grid = time_grid(layout.profile());
  Ladder ladder(grid, tolerance);
  Aim aim(bracket);
  Continued found;
  Start last_start;
  Crossings last_crossings;
  for (int rung = 0; !ladder.is_stuck();) {
    if (found.intervals > 0 && intervals > most_growth * found.intervals) break;
    const double wanted = aim.margin() * (rung % 2 == 0 ? 1 : odd_margin_share);
    const double u0 = layout.towards(aim.horizon(), aim.horizon() * (1 + wanted));
    const auto trial = runner.run(
        Stage::continuation, layout.profile(),
        layout.setup(Purpose::bulk, u0, std::max(u0 / aim.horizon() - 1, least_margin), intervals),
        {.w = longest_rung_w, .with_curvature = true});
    if (!trial) break;
    intervals = trial->run.setup.intervals;
    aim.learn(trial->bracket.event_horizon);
    if (found.intervals == 0) {
      found.first_crossing_origin =
          std::fmax(found.first_crossing_origin, first_crossing_origin(trial->run.spacetime));
    }

    const auto choice = choose_ray(trial->run, aim.horizon(), rung, wishes);
    // A shallower cutoff keeps the singularity off for longer, but not a singularity of the gauge.
    const bool blames_gauge = !choice && layout.may_end_early() && rung < gauge_rungs;
    const bool ended_too_soon =
        choice ? choice->wants_later_ray && std::isinf(wishes.latest_tau)
               : !wishes.trapped && trial->run.end == End::resolution && !blames_gauge;
    // A run that does not even show the apparent horizon has ended for want of points.
    const bool moved = ended_too_soon && aim.make_shallower(choice ? choice->misfit : infinity);
    if (!moved || !trial->bracket.found())
      intervals = next_size(intervals, blames_gauge ? leap : bulk_growth);
    if (moved) continue;
    std::optional<CharacteristicRun> run;
    Start start;
    if (choice && !choice->is_poor) {
      start = {choice->ray.data(choice->degree), resolution_on(rung, choice->misfit)};
      run = runner.carry_on(start.data, start.resolution);
    }
    ++rung;
    if (!run || run->end != End::goal) {
      if (run && run->end == End::stalled) aim.move_in(u0);
      if (!run && !ended_too_soon && !(blames_gauge && rung > 1)) aim.deepen();
      ladder.skip();
      continue;
    }

    Crossings crossings =
        trace_rays(trial->run.spacetime, grid, ray_overlap * first_trapped(run->samples));
    found.rays = merge(std::move(found.rays), compare(crossings, last_crossings, grid, u0));
    Continuation continuation = describe(*trial, *choice, std::move(*run), layout.profile());
    continuation.amplifies_rounding = aim.has_shallowed();
    if (!choice->wants_later_ray) aim.learn({continuation.u0_eh, 0});
    runner.note_horizon(continuation.u0_eh);
    if (ladder.add(std::move(continuation))) found.starts = {start, last_start};
    if (ladder.is_far_off()) intervals = next_size(trial->run.setup.intervals, leap);
    if (ladder.should_step_down()) intervals = next_size(trial->run.setup.intervals, step_down);
    if (found.intervals == 0) found.intervals = trial->run.setup.intervals;
    if (is_good_enough(ladder, layout, tolerance) &&
        (!test || test({start, last_start}, ladder.best()))) {
      break;
    }
    last_start = std::move(start);
    last_crossings = std::move(crossings);
  }
  found.assessment = ladder.best();
  return found;
}

}  // namespace adsweep::tuning
