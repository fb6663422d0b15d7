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
/// A run makes progress if it shrinks the error of the horizon's place by this factor.
constexpr double useful_gain = 3;
/// After this many refinements, a horizon that has been seen at all is known well enough, since the
/// continuation sharpens it. After the next many, a finer grid will not show one.
constexpr int refinements_with_horizon = 2;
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
  double margin = missing;  // u0/u0_eh - 1, once a run has shown it
  for (int refinements = 0;
       refinements < (survey.bracket.found() ? refinements_with_horizon : most_refinements);) {
    survey.last_run.reset();  // its slices are large
    const auto& trial = survey.last_run = runner.run(
        "explore", layout.profile(),
        layout.for_boundary(u0, std::fmin(margin, 1.0), survey.intervals), {.w = longest_adm_w});
    if (!trial) break;
    const Bracket& bracket = trial->bracket;
    survey.first_crossing_origin =
        std::fmax(survey.first_crossing_origin, first_crossing(*trial).origin);
    const auto grow_grid = [&] {
      // Two levels on, which doubles the work of a run.
      survey.intervals = refined_size(trial->setup.intervals, 2);
      ++refinements;
    };
    const bool saw_nearly_all = bracket.outside > (1 - unseen_share) * u0;

    if (bracket.found()) {
      const double error = bracket.event_horizon.relative_error();
      const double last_error = survey.bracket.event_horizon.relative_error();
      if (error < last_error) survey.bracket = bracket;
      if (error < production_margin / 2) break;
      if (error > last_error / useful_gain) grow_grid();
      // A far deeper cutoff has needed points for data that the next run leaves out.
      if (u0 > usual_ratio * bracket.inside)
        survey.intervals = std::min(survey.intervals, costly_intervals);
      u0 = std::max(bracket.inside, std::min(bracket.event_horizon.value * (1 + production_margin),
                                             layout.deepest()));
      margin = std::max(u0 / bracket.event_horizon.value - 1, error / square(useful_gain));
    } else if (saw_nearly_all && (std::isnan(margin) || trial->end != End::resolution)) {
      // The cutoff lies outside the horizon.
      if (survey.bracket.found()) grow_grid();  // the last bracket was wrong
      survey.bracket = {};
      survey.saw_everything = u0 >= layout.deepest();
      if (survey.saw_everything) break;
      u0 = layout.towards(u0, std::fmax(usual_ratio * u0, least_move_share * u0_fg));
      margin = missing;
    } else {
      // The run ended too soon to tell. Its grid may be too coarse, or it began near a singularity,
      // or its cutoff is just outside the horizon, where noise ends a run before tau can stall.
      grow_grid();
      if (std::isnan(margin) && u0 > square(usual_ratio) * u0_fg &&
          bracket.outside < stunted_share * u0)
        u0 /= 2;
      if (margin < unseen_share && saw_nearly_all) {
        margin *= useful_gain;
        u0 = layout.towards(u0, u0 * (1 + margin));
      }
    }
  }
  // Later stages find out for themselves whether they need more.
  survey.intervals = std::min(survey.intervals, costly_intervals);
  return survey;
}

}  // namespace adsweep::tuning
