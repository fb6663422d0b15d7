#include "adsweep/tuning/tune.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tuning/search/continue.hpp"
#include "tuning/search/entropy.hpp"
#include "tuning/search/on_a_ray.hpp"
#include "tuning/search/produce.hpp"

namespace adsweep::tuning {
namespace {

/// A witness that disagrees is run again on a grid this much finer, in case the fault is its own.
constexpr double second_opinion = 1.5;

/// Why no deeper cutoff could be tried.
std::string describe_limit(const Layout& layout) {
  if (!layout.ends_by_stretch()) return layout.profile().describe_ending();
  return fmt::format("the stretched coordinate ends near u = {:.4g}; lower the stretch",
                     layout.deepest());
}

/// Whether the state itself goes no deeper, rather than our knowledge of it.
bool is_whole(const Layout& layout) {
  const profile::Ending ending = layout.profile().ending();
  return !layout.ends_by_stretch() &&
         (ending == profile::Ending::singularity || ending == profile::Ending::far_enough);
}

std::string advise(const Layout& layout, const Survey& survey, const Row& row) {
  // The first ray needs a cutoff up to twice as deep as the event horizon.
  const double horizon =
      survey.bracket.found() ? survey.bracket.event_horizon.value : layout.profile().u0_fg();
  const bool near_limit = survey.saw_everything || 2 * horizon > layout.deepest();
  const bool lacks_depth = !row.u0_eh.established() || !row.s_i.established();
  if (near_limit && lacks_depth && !is_whole(layout)) return describe_limit(layout);
  if (layout.may_end_early()) return "lapses 1 to 3 end early on any grid; lapse 4 goes further";
  if (!survey.bracket.found() && layout.stretch() != 0)
    return "no run shows a horizon in the stretched coordinate; try a stretch nearer to 0";
  if (!survey.bracket.found())
    return "every run ends before it shows a horizon, however fine its grid";
  if (!row.u0_eh.established()) return "no ingoing ray of any run could be handed over";
  if (!row.s_i.established()) {
    return "the ingoing ray from tau = 0 meets no apparent horizon where the profile is regular "
           "and the evolution holds";
  }
  return rounding_advice;
}

std::string advise_on_a_ray(const Result& result) {
  if (result.series.empty()) return "no grid follows this state to late times";
  if (result.trials.back().points < characteristic::grid_sizes().back()) return rounding_advice;
  return "the finest grid does no better; try a larger tolerance, a later tau0 or a smoother b";
}

std::vector<ProfilePoint> sample_profile(const profile::Profile& profile, double depth) {
  constexpr int intervals = 96;
  std::vector<ProfilePoint> points;
  for (int i = 0; i <= intervals; ++i) {
    const double u = depth * square(static_cast<double>(i) / intervals);
    points.push_back({u, static_cast<double>(std::exp(profile.log_c0(u)))});
  }
  return points;
}

/// Stages two to four, once the horizon is bracketed. Sets all but the verdict, and returns what
/// that needs to know.
std::pair<Result, Obstacles> measure(TrialRunner& runner, const Layout& layout,
                                     const Survey& survey) {
  Production production =
      produce(runner, layout, survey.bracket, survey.intervals, survey.last_run);
  const Bracket bracket = production.bracket;
  Continued continued = continue_on_rays(runner, layout, bracket, survey.intervals);
  Result result;
  Row& row = result.row = continued.assessment.row;
  result.series = std::move(continued.assessment.series);

  CrossCheck check = cross_check(production.witness, result.series, row.u0_eh);
  if (!check.disagreement.empty()) {
    production = produce(runner, layout, bracket, next_size(production.intervals, second_opinion));
    if (runner.exhausted().empty())
      check = cross_check(production.witness, result.series, row.u0_eh);
  }
  row.method_discrepancy = check.discrepancy;

  // Nothing that depends on the tolerance steers these runs, so that they too only go further.
  const double u0_eh = bracket.event_horizon.value;
  const int intervals = std::max(continued.intervals, survey.intervals);
  const double origin = std::isnan(survey.first_crossing_origin) ? continued.first_crossing_origin
                                                                 : survey.first_crossing_origin;
  InitialEntropy entropy = measure_initial_entropy(runner, layout, u0_eh, origin, intervals);
  row.s_i = entropy.s_i;
  const RayTable rays = bridge_stages(runner, layout, row.u0_eh.value, intervals, result.series,
                                      merge(std::move(entropy.rays), continued.rays));
  result.series = begin_event_horizon_late(
      with_rays(std::move(result.series), rays, time_grid(layout.profile())));
  // Without a continuation, ADM's own series is all that there is.
  if (result.series.empty()) result.series = std::move(production.witness.series);

  result.horizon = std::move(entropy.horizon);
  result.horizon.insert(result.horizon.end(), production.horizon.begin(), production.horizon.end());
  result.profile = sample_profile(layout.profile(), layout.towards(u0_eh, 2 * u0_eh));
  row.early_discrepancy = std::isnan(continued.early_discrepancy)
                              ? early_discrepancy(layout.profile(), result.series)
                              : continued.early_discrepancy;
  return {std::move(result),
          Obstacles{.grazes = continued.assessment.grazes, .disagreement = check.disagreement}};
}

}  // namespace

Result tune(const profile::Profile& profile, const Options& options) {
  TrialRunner runner(options.settings, options.poll);
  const Layout layout(profile, resolve(options.lapse), options.settings);
  const Survey survey = explore(runner, layout, options.guess);
  auto [result, obstacles] =
      survey.bracket.found() ? measure(runner, layout, survey) : std::pair<Result, Obstacles>();
  Row& row = result.row;
  row.u0_fg = profile.u0_fg();
  row.scale = static_cast<double>(profile.series().scale);
  row.work = runner.work();
  result.trials = runner.trials();
  if (survey.saw_everything && is_whole(layout)) {
    row.cause = Cause::no_horizon;
    row.message = "no horizon was found: " + describe_limit(layout);
    return result;
  }
  obstacles.budget = runner.exhausted();
  obstacles.advice = advise(layout, survey, row);
  judge(row, result.series, options.settings.tolerance, obstacles);
  return result;
}

Result tune(const profile::RayState& state, const Options& options) {
  TrialRunner runner(options.settings, options.poll);
  auto outcome = continue_from_ray(runner, state);
  Result result;
  if (const auto* refusal = std::get_if<Refusal>(&outcome)) {
    result.row.cause = refusal->cause;
    result.row.message = refusal->message;
    return result;
  }
  Assessment& found = std::get<Continued>(outcome).assessment;
  result.row = found.row;
  result.row.work = runner.work();
  result.series = begin_event_horizon_late(std::move(found.series));
  result.trials = runner.trials();
  judge(result.row, result.series, options.settings.tolerance,
        {.grazes = found.grazes,
         .budget = runner.exhausted(),
         .advice = advise_on_a_ray(result),
         .on_a_ray = true});
  return result;
}

}  // namespace adsweep::tuning
