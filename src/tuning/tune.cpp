#include "adsweep/tuning/tune.hpp"

#include <fmt/format.h>

#include "tuning/search/stages.hpp"

namespace adsweep::tuning {
namespace {

double first_cutoff(const Laboratory& lab, const Guess& guess) {
  const profile::Profile& profile = lab.profile();
  // u0_eh/u0_fg is at most 1.3 for the published profiles, and a cutoff must lie inside.
  constexpr double usual_ratio = 1.4;
  if (guess.kind == Guess::Kind::absolute) return guess.value;
  const double scale = std::isnan(profile.u0_fg()) ? profile.reach() / 2 : profile.u0_fg();
  if (guess.kind == Guess::Kind::times_u0_fg) return scale * guess.value;
  return std::min(scale * usual_ratio, lab.deepest_stretched());
}

std::string describe_no_horizon(const profile::Profile& profile, double u0) {
  if (!profile.is_singular()) {
    return fmt::format("no horizon was found up to u = {:.4g}, far past u0_fg", u0);
  }
  return fmt::format(
      "C0 is zero or singular at x = {:.4g} (u = {:.4g}), unless its formula overflows or cancels "
      "there, and no horizon was found short of that point; try a profile that stays regular "
      "further in",
      gamma_scale * profile.reach(), profile.reach());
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

std::string advise(const Laboratory& lab, const Row& row) {
  if (lab.may_end_early()) return "lapses 1 to 3 end early on any grid; lapse 4 goes further";
  if (!row.s_i.established()) {
    return "the ingoing ray from tau = 0 meets no apparent horizon where the profile is regular "
           "and the evolution holds";
  }
  // Past this, a larger tolerance trusts no more of an evolution.
  const bool at_loosest =
      lab.tolerance() >= loosest_trust && !(row.w_th.established() && row.s_f.established());
  return fmt::format("finer grids and longer runs no longer help, as rounding dominates{}",
                     at_loosest ? "" : "; try a larger tolerance");
}

}  // namespace

Result tune(const profile::Profile& profile, const Options& options) {
  for (const SettingInfo& info : setting_infos) check_setting(info, options.settings.*info.member);
  if (options.guess.kind != Guess::Kind::automatic && !(options.guess.value > 0)) {
    throw InputError("a guess for u0 must be positive");
  }
  Result result;
  Row& row = result.row;
  row.u0_fg = profile.u0_fg();
  row.scale = static_cast<double>(profile.series().scale);
  Laboratory lab(profile, resolve(options.lapse), options.settings, options.poll, result);
  Obstacles obstacles;
  HorizonFindings findings(row);
  const auto within_budget = [&](const auto& stage) {
    try {
      stage();
    } catch (const OutOfBudget& why) {
      if (obstacles.budget.empty()) obstacles.budget = why.what();
    }
  };

  std::optional<Survey> survey;
  within_budget([&] { survey = explore(lab, first_cutoff(lab, options.guess)); });
  if (survey && survey->no_horizon) {
    row.cause = Cause::no_horizon;
    row.message = describe_no_horizon(profile, survey->u0);
    return result;
  }
  if (survey) {
    int intervals = 0;
    within_budget([&] { intervals = measure_initial_entropy(lab, *survey, findings); });
    within_budget([&] { produce(lab, *survey, findings, obstacles); });
    if (intervals > 0) within_budget([&] { bridge_stages(lab, intervals, findings); });
  }
  if (row.u0_eh.established()) {
    result.profile = sample_profile(profile, lab.towards(row.u0_eh.value, 2 * row.u0_eh.value));
  }
  findings.fill(result.series, time_grid(profile));
  row.early_discrepancy = early_discrepancy(profile, result.series);
  obstacles.advice = advise(lab, row);
  judge(row, result.series, options.settings.tolerance, obstacles);
  return result;
}

}  // namespace adsweep::tuning
