#include "tuning/tune.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tuning/search/solvers.hpp"

namespace adsweep::tuning {
namespace {

/// A series is refined until it is this good throughout, or as good as the tolerance.
constexpr double series_accuracy = 1e-2;

/// Whether each column that the state has meets the tolerance.
bool has_columns(const Assessment& found, double tolerance, bool expects_s_i) {
  const Row& row = found.row;
  return found.error <= tolerance && (row.s_i.established() || !expects_s_i) &&
         (row.never_leaves_band ? !found.grazes : row.w_th.established());
}

std::string advise(const Layout& layout, const Survey& survey, const Row& row) {
  // The first ray needs a cutoff up to twice as deep as the event horizon.
  const double horizon = survey.bracket.found() ? survey.bracket.inside : layout.profile().u0_fg();
  const bool near_limit = survey.saw_everything || 2 * horizon > layout.deepest();
  const bool lacks_depth = !row.u0_eh.established() || !row.s_i.established();
  if (near_limit && lacks_depth && !layout.is_whole()) return layout.describe_limit();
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

/// The row and the series of the best pair, with the input's own error. No finer run would shrink
/// that, so it comes in after the loop; if it is what misses the tolerance, the advice says so.
Result result_of(Assessment found, double input_error, double tolerance, Obstacles& obstacles) {
  if (input_error > 0 && found.error <= tolerance) {
    obstacles.advice = fmt::format("the input itself is known only to {:.1e}", input_error);
  }
  include_input_error(found, input_error);
  obstacles.grazes = found.grazes;
  // From where s_eh begins, none of the horizons' columns has a hole.
  auto sample = std::find_if(found.series.rbegin(), found.series.rend(), [](const auto& some) {
    return std::isnan(some.s + some.curvature + some.s_eh);
  });
  for (; sample != found.series.rend(); ++sample) sample->s_eh = sample->s_eh_err = missing;
  return {found.row, {}, std::move(found.series), std::move(found.sketch), {}};
}

/// The stages after the first, once the horizon is bracketed. Sets all but the verdict, and what
/// that needs to know.
Result measure(TrialRunner& runner, const Layout& layout, Survey& survey, const Request& request,
               Obstacles& obstacles) {
  const profile::Profile& profile = layout.profile();
  const double tolerance = runner.settings().tolerance;
  const Production production = produce(runner, layout, survey);
  ProfileSolver solver(runner, layout, survey, true);
  const EarlyCheck early(profile);
  Assessment found = refine(
      runner, [&](const Resolution& resolution) { return solver.run(resolution, request); },
      [&](const auto& fine, const auto& coarse) {
        return assess(fine, coarse, time_grid(profile));
      },
      [&](const Assessment& best) {
        // Finer runs for the hand-over also lengthen the stretch that can be cross-checked.
        return has_columns(best, tolerance, solver.may_find_s_i()) &&
               cross_check(production, best).until_tau > 0 &&
               trusted_part(best.series, std::max(tolerance, series_accuracy)).size() ==
                   best.series.size() &&
               early.discrepancy(best.series) <= std::max(tolerance, model::early_agreement);
      });
  const CrossCheck check = cross_check(production, found);
  obstacles.disagreement = check.disagreement;
  obstacles.advice = advise(layout, survey, found.row);

  Result result = result_of(std::move(found), profile.input_error(), tolerance, obstacles);
  // Without a continuation, ADM's own series is all that there is.
  if (result.series.empty()) result.series = trusted_part(production.series, model::loosest_value);
  result.row.method_discrepancy = check.discrepancy;
  result.row.checked_until_tau = check.until_tau;
  result.row.early_discrepancy = early.discrepancy(result.series);
  result.horizon.insert(result.horizon.end(), production.sketch.begin(), production.sketch.end());
  const double u0_eh = survey.bracket.inside;
  for (int i = 0; i <= drawn_points; ++i) {
    const double u = layout.towards(u0_eh, 2 * u0_eh) * square(1.0 * i / drawn_points);
    result.profile.push_back({u, static_cast<double>(std::exp(profile.log_c0(u)))});
  }
  return result;
}

}  // namespace

Result tune(const profile::Profile& profile, const Options& options, const Request& request) {
  TrialRunner runner(options.settings, options.poll);
  const Layout layout(profile, resolve(options.lapse), options.settings);
  Survey survey = explore(runner, layout, options.guess);
  Obstacles obstacles{.advice = advise(layout, survey, {})};
  Result result =
      survey.bracket.found() ? measure(runner, layout, survey, request, obstacles) : Result{};
  Row& row = result.row;
  row.u0_fg = profile.u0_fg();
  row.scale = static_cast<double>(profile.series().scale);
  row.work = runner.work();
  result.trials = runner.trials();
  if (survey.saw_everything && layout.is_whole()) {
    row.cause = Cause::no_horizon;
    row.message = "no horizon was found: " + layout.describe_limit();
    return result;
  }
  obstacles.budget = runner.exhausted();
  judge(row, result.series, options.settings.tolerance, obstacles);
  if (row.s_f.established() && std::isnan(row.checked_until_tau)) {
    row.message += row.message.empty() ? "" : "; ";
    row.message += "not cross-checked: ADM holds too briefly to be compared with its continuation";
  }
  return result;
}

Result tune(const profile::Profile& profile, const Options& options) {
  return tune(profile, options, {});
}

Result tune(const profile::RayState& state, const Options& options) {
  TrialRunner runner(options.settings, options.poll);
  RaySolver solver(runner, state);
  if (const auto& refusal = solver.refusal()) {
    Result result;
    result.row.cause = refusal->cause;
    result.row.message = refusal->message;
    return result;
  }
  const double tolerance = options.settings.tolerance;
  Assessment found = refine(
      runner, [&](const Resolution& resolution) { return solver.run(resolution, {}); },
      [&](const auto& fine, const auto& coarse) { return assess(fine, coarse, solver.grid()); },
      [&](const Assessment& best) { return has_columns(best, tolerance, true); });

  Obstacles obstacles{.budget = runner.exhausted(), .advice = solver.advice(), .on_a_ray = true};
  Result result = result_of(std::move(found), state.input_error(), tolerance, obstacles);
  result.row.work = runner.work();
  result.trials = runner.trials();
  judge(result.row, result.series, tolerance, obstacles);
  return result;
}

}  // namespace adsweep::tuning
