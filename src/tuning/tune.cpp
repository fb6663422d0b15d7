#include <fmt/format.h>

#include <algorithm>

#include "tuning/task.hpp"

namespace adsweep::tuning {
namespace {

/// A series is refined until it is this good throughout, or as good as the tolerance.
constexpr double series_accuracy = 1e-2;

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

/// Sets what a result shows of the profile itself.
void describe_profile(const Layout& layout, double u0_eh, Result& result) {
  const profile::Profile& profile = layout.profile();
  result.row.u0_fg = profile.u0_fg();
  result.row.scale = static_cast<double>(profile.series().scale);
  for (int i = 0; i <= drawn_points && u0_eh > 0; ++i) {
    const double u = layout.towards(u0_eh, 2 * u0_eh) * square(1.0 * i / drawn_points);
    result.profile.push_back({u, static_cast<double>(std::exp(profile.log_c0(u)))});
  }
}

}  // namespace

Result Task::tune(Request request) {
  request.wants_s_i = true;
  const double tolerance = runner_.settings().tolerance;
  const Production production =
      survey_.bracket.found() ? produce(runner_, *layout_, survey_) : Production{};
  const auto is_enough = [&](const Assessment& best) {
    const bool has_columns =
        (best.row.s_i.established() || (from_profile_ && from_profile_->gives_up_s_i())) &&
        (best.row.never_leaves_band ? !best.grazes : best.row.w_th.established());
    if (!has_columns || !(best.error <= tolerance)) return false;
    // Finer runs for the hand-over also lengthen the stretch that can be cross-checked.
    return from_ray_ ||
           (cross_check(production, best).until_tau > 0 &&
            trusted_part(best.series, std::max(tolerance, series_accuracy)).size() ==
                best.series.size() &&
            early_->discrepancy(best.series) <= std::max(tolerance, model::early_agreement));
  };
  Assessment found = tuning::refine(
      runner_, [&](const Resolution& resolution) { return run(resolution, request); },
      [&](const auto& fine, const auto& coarse) { return assess(fine, coarse, grid_); }, is_enough);
  const CrossCheck check = cross_check(production, found);

  // No finer run would shrink the input's own error, so it comes in after the loop.
  std::string advice = from_ray_ ? from_ray_->advice() : advise(*layout_, survey_, found.row);
  if (input_error_ > 0 && found.error <= tolerance)
    advice = fmt::format("the input itself is known only to {:.1e}", input_error_);
  include_input_error(found, input_error_);
  // From where s_eh begins, none of the horizons' columns has a hole.
  auto sample = std::find_if(found.series.rbegin(), found.series.rend(), [](const auto& some) {
    return std::isnan(some.s + some.curvature + some.s_eh);
  });
  for (; sample != found.series.rend(); ++sample) sample->s_eh = sample->s_eh_err = missing;
  // Without a continuation, ADM's own series is all that there is.
  if (found.series.empty()) found.series = trusted_part(production.series, model::loosest_value);

  Result result{found.row, runner_.trials(), std::move(found.series), std::move(found.sketch), {}};
  result.horizon.insert(result.horizon.end(), production.sketch.begin(), production.sketch.end());
  if (layout_) describe_profile(*layout_, survey_.bracket.inside, result);
  Row& row = result.row;
  row.work = runner_.work();
  row.method_discrepancy = check.discrepancy;
  row.checked_until_tau = check.until_tau;
  if (early_) row.early_discrepancy = early_->discrepancy(result.series);
  if (refusal_) {
    row.cause = refusal_->cause;
    row.message = refusal_->message;
    return result;
  }
  tuning::judge(
      row, result.series, tolerance,
      {found.grazes, runner_.exhausted(), advice, check.disagreement, from_ray_.has_value()});
  if (layout_ && row.s_f.established() && std::isnan(row.checked_until_tau)) {
    row.message += row.message.empty() ? "" : "; ";
    row.message += "not cross-checked: ADM holds too briefly to be compared with its continuation";
  }
  return result;
}

Result tune(const profile::Profile& profile, const Options& options) {
  return Task(&profile, options).tune();
}

Result tune(const profile::RayState& state, const Options& options) {
  return Task(&state, options).tune();
}

}  // namespace adsweep::tuning
