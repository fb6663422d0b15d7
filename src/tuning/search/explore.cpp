#include <algorithm>

#include "adsweep/hydro/gradient_series.hpp"
#include "tuning/search/stages.hpp"

namespace adsweep::tuning {
namespace {

constexpr int first_intervals = 48;
/// A run without a horizon lay outside it if the boundary saw all but this share of the data.
constexpr double unseen_share = 0.05;
/// How many refinements in a row may fail before a lapse that ends early is left at what it has.
constexpr int most_setbacks = 3;

}  // namespace

double first_goal(double tolerance) {
  // The spread of Lambda^2 over the half period before w = 1.2 is about 3e-5.
  return std::clamp(1.2 + std::log(1e-4 / tolerance) / hydro::transient_decay, 1.0, 1.35);
}

Aim aim_at(const Laboratory& lab, const Bearing& bearing, double w) {
  // A run meets the singularity where the gap has fallen to about 1.5 times the margin, and sees
  // the apparent horizon only shortly before. This margin puts that at w + 0.1.
  const double gap = approach_gap(bearing, w);
  const double margin = gap / 4;
  return {std::min(bearing.event_horizon.value * (1 + margin), lab.deepest()), margin, gap};
}

double crowding_for(const Laboratory& lab, double gap, int intervals) {
  // More than is needed amplifies rounding at the edge, and fine grids crowd there by themselves.
  const double wanted = 1.3 - std::log(gap) - 0.35 * std::log(intervals / 64.0);
  // Lapses 1 to 3 end before the layer forms, and need their points further out.
  return std::clamp(wanted, 2.0, lab.may_end_early() ? 4.0 : 16.0);
}

Survey explore(Laboratory& lab, double guess) {
  const double goal = first_goal(lab.tolerance());
  Survey survey;
  survey.intervals = first_intervals;
  double u0 = lab.towards(0, guess);
  double margin = 1;  // the expected u0/u0_eh - 1
  for (int setbacks = 0; !lab.may_end_early() || setbacks < most_setbacks;) {
    const Outcome run = lab.run("explore", u0, survey.intervals,
                                crowding_for(lab, 4 * margin, survey.intervals), goal + 0.5);
    const Bearing& bearing = run.bearing;
    survey.u0 = u0;
    survey.first_crossing_origin =
        std::fmax(survey.first_crossing_origin, run.first_crossing_origin);
    const auto refine = [&] {
      survey.intervals = next_size(run.setup.intervals, 1.4);
      ++setbacks;
    };

    if (bearing.found()) {
      const double error = bearing.event_horizon.relative_error();
      const double last_error = survey.bearing.event_horizon.relative_error();
      if (error > last_error / 3) refine();
      if (error < last_error) survey.bearing = bearing;
      const Aim aim = aim_at(lab, bearing, goal);
      if (error < aim.margin / 2) break;
      u0 = std::max(bearing.inside, aim.u0);
      margin = std::max(u0 / bearing.event_horizon.value - 1, error / 10);
    } else if (bearing.outside > (1 - unseen_share) * u0 &&
               (margin == 1 || run.end != End::resolution)) {
      // The cutoff lies outside the horizon.
      if (u0 >= lab.deepest())
        return {.bearing = {}, .no_horizon = true, .u0 = u0, .intervals = survey.intervals};
      if (survey.bearing.found()) refine();  // the last bearing was wrong
      survey.bearing = {};
      // No state has its horizon much below half of u0_fg.
      u0 = lab.towards(u0, std::fmax(1.4 * u0, 0.6 * lab.profile().u0_fg()));
      margin = 1;
    } else {
      // The run ended too soon to tell: its grid is too coarse, or it started near a singularity.
      refine();
      if (margin == 1 && u0 > 2 * lab.profile().u0_fg() && bearing.outside < u0 / 4) u0 /= 2;
      // Or the cutoff is just outside the horizon, where noise ends a run before tau can stall.
      if (margin < unseen_share && bearing.outside > (1 - unseen_share) * u0) {
        margin *= 4;
        u0 = lab.towards(u0, u0 * (1 + margin));
        survey.bearing = {};
      }
    }
  }
  return survey;
}

}  // namespace adsweep::tuning
