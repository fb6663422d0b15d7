#include "tuning/search/continue.hpp"

#include <algorithm>

#include "adsweep/horizon/event_horizon.hpp"
#include "tuning/errors/cross_check.hpp"
#include "tuning/search/aim.hpp"

namespace adsweep::tuning {
namespace {

/// The runs end at the singularity by themselves; this only bounds one that does not.
constexpr double longest_rung_w = 1.5;
/// s_eh is read on this many rays before the hand-over.
constexpr int early_rays = 48;
/// The ADM runs give s(tau) up to this multiple of the time from which the characteristic run has
/// it, since the next rung may hand over later.
constexpr double ray_overlap = 2;
/// A series is refined until it is this good throughout, or as good as the tolerance.
constexpr double series_accuracy = 1e-2;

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
  if (entropy.tau.empty()) return infinity;
  return entropy.tau.front();
}

bool is_accurate_enough(const Ladder& ladder, double tolerance) {
  const hydro::TimeSeries& series = ladder.best().series;
  const auto is_accurate = [&](const hydro::Sample& sample) {
    return relative_error(sample) <= std::max(tolerance, series_accuracy);
  };
  return ladder.meets_tolerance() && std::ranges::all_of(series, is_accurate);
}

}  // namespace

Continued continue_on_rays(TrialRunner& runner, const Layout& layout, const Bracket& bracket,
                           int intervals, const RayWishes& wishes, const PairTest& test) {
  const double tolerance = runner.settings().tolerance;
  const TimeGrid grid = time_grid(layout.profile());
  Ladder ladder(grid, tolerance);
  Aim aim(layout, bracket, intervals);
  Continued found;
  Start last_start;
  Crossings last_crossings;
  for (int rung = 0; !ladder.is_stuck() && !aim.has_outgrown(found.intervals);) {
    const adm::Setup setup = aim.setup(rung);
    const auto trial = runner.run(Stage::continuation, layout.profile(), setup,
                                  {.w = longest_rung_w, .with_curvature = true});
    if (!trial) break;
    const horizon::Spacetime& spacetime = trial->run.spacetime;
    aim.learn(trial->bracket.event_horizon);
    if (found.intervals == 0) {
      found.first_crossing_origin =
          std::fmax(found.first_crossing_origin, first_crossing_origin(spacetime));
    }
    const auto choice = choose_ray(trial->run, aim.horizon(), rung, wishes);
    if (aim.retries(*trial, choice, wishes, rung)) continue;

    std::optional<CharacteristicRun> run;
    Start start;
    if (choice && !choice->is_poor) {
      start = {choice->ray.data(choice->degree), resolution_on(rung, choice->misfit)};
      run = runner.carry_on(start.data, start.resolution);
    }
    ++rung;
    if (!run || run->end != End::goal) {
      if (run && run->end == End::stalled) aim.move_in(setup.u0);
      ladder.skip();
      continue;
    }

    Crossings crossings = trace_rays(spacetime, grid, ray_overlap * first_trapped(run->samples));
    found.rays = merge(std::move(found.rays), compare(crossings, last_crossings, grid, setup.u0));
    Continuation continuation = describe(*trial, *choice, std::move(*run), layout.profile());
    continuation.amplifies_rounding = aim.has_shallowed();
    if (!choice->wants_later_ray) aim.learn({continuation.u0_eh, 0});
    runner.note_horizon(continuation.u0_eh);
    if (ladder.add(std::move(continuation))) found.starts = {start, last_start};
    aim.follow(ladder, setup.intervals);
    if (found.intervals == 0) found.intervals = setup.intervals;
    found.early_discrepancy = is_accurate_enough(ladder, tolerance)
                                  ? early_discrepancy(layout.profile(), ladder.best().series)
                                  : missing;
    if (found.early_discrepancy <= std::max(tolerance, model::early_agreement) &&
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
