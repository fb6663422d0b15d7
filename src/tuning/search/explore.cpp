#include "tuning/search/stages.hpp"

#include <algorithm>

namespace adsweep::tuning {
namespace {

/// u0_eh/u0_fg is at most 1.3 for the published profiles, and a cutoff must lie inside. A cutoff
/// that turns out to lie outside moves in by the same factor, and at least to the next share of
/// u0_fg, so that a guess that is far too small costs few runs.
constexpr double usual_ratio = 1.4;
constexpr double least_move_share = 0.6;
/// A run without a horizon lay outside it if the boundary saw all but this share of the data.
constexpr double unseen_share = 0.05;
/// A run that got no further than this share of its cutoff began too near a singularity.
constexpr double stunted_share = 0.25;
/// The horizon lies about this share of a bracket's width short of its inner end.
constexpr double horizon_share = 0.03;
/// A bracket of this width gives the horizon to a per cent, which is near enough for production.
constexpr double narrow_width = 0.4;
/// If the grid has grown this many times without showing a horizon, a finer one will not.
constexpr int most_refinements = 7;

double first_cutoff(const Layout& layout, const Guess& guess) {
  const profile::Profile& profile = layout.profile();
  if (guess.kind == Guess::Kind::absolute) return guess.value;
  const double scale = std::isnan(profile.u0_fg()) ? profile.reach() / 2 : profile.u0_fg();
  return scale * (guess.kind == Guess::Kind::times_u0_fg ? guess.value : usual_ratio);
}

}  // namespace

Survey explore(TrialRunner& runner, const Layout& layout, const Guess& guess) {
  if (guess.kind != Guess::Kind::automatic && !(guess.value > 0)) {
    throw InputError("a guess for u0 must be positive");
  }
  const double u0_fg = layout.profile().u0_fg();
  Survey survey;
  double u0 = layout.towards(0, first_cutoff(layout, guess));
  int intervals = plain_intervals;
  for (int refinements = 0; refinements < most_refinements;) {
    const Bracket last = survey.bracket;
    const double margin = last.found() ? horizon_share * last.width() : 1;
    const adm::Setup setup = layout.for_boundary(u0, margin, intervals);
    const auto trial = runner.run("explore", layout.profile(), setup, {.w = longest_adm_w});
    if (!trial) break;
    survey.include(*trial);
    const Bracket& bracket = trial->bracket;
    // Just inside the horizon too the boundary sees nearly all, but there tau does not stall.
    if (!bracket.found() && bracket.outside > (1 - unseen_share) * u0 &&
        (!last.found() || trial->end != End::resolution)) {
      survey.bracket = {};
      survey.saw_everything = u0 >= layout.deepest();
      if (survey.saw_everything) break;
      u0 = layout.towards(u0, std::fmax(usual_ratio * u0, least_move_share * u0_fg));
      if (!last.found()) continue;
    } else if (survey.bracket.found()) {
      if (bracket.width() < narrow_width || !(bracket.width() < last.width() / least_gain)) break;
      u0 = bracket.inside;
      intervals = plain_intervals;  // the points were for data that the next run leaves out
      continue;
    } else if (u0 > square(usual_ratio) * u0_fg && bracket.outside < stunted_share * u0) {
      u0 /= 2;
    }
    // The run ended too soon to tell, or the last bracket was wrong. Two levels double the work.
    intervals = refined_size(setup.intervals, 2);
    ++refinements;
  }
  return survey;
}

}  // namespace adsweep::tuning
