#include "adsweep/tuning/evolve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tuning/search/stages.hpp"

namespace adsweep::tuning {
namespace {

constexpr int coarsest_intervals = 64;
/// Past this, crowding costs more in rounding than it gains in w.
constexpr double most_crowding = 14;

/// The crowding that the evolution needs, from how deep the light that a pilot run sees started.
double choose_crowding(Laboratory& lab, double u0, const Goal& goal) {
  const double least_gap = std::isfinite(goal.w) ? 10 * approach_law(goal.w) : 0;
  double crowding = 5;
  for (int pilot = 0; pilot < 4; ++pilot) {
    const Outcome run =
        lab.run("explore",
                lab.fit_to_data(lab.setup(u0, 3 * coarsest_intervals / 2, crowding), true), goal);
    const double gap = std::max(least_gap, 1 - run.bearing.outside / u0);
    const double needed = std::min(most_crowding, crowding_for(lab, gap, run.setup.intervals));
    if (needed <= crowding + 0.5) return needed;
    crowding = std::min(most_crowding, needed + 1);
  }
  return crowding;
}

bool reaches(const hydro::TimeSeries& series, const Goal& goal) {
  return !series.empty() && (series.back().tau >= goal.tau || series.back().w >= goal.w);
}

double last_tau(const hydro::TimeSeries& series) { return series.empty() ? 0 : series.back().tau; }

std::string describe_ending(const Evolved& evolved, const Goal& goal) {
  if (reaches(evolved.series, goal)) return "it reached its goal";
  if (evolved.trial.end == name_of(End::stalled))
    return "tau stalls, as u0 lies outside the horizon";
  return "two resolutions no longer agree";
}

}  // namespace

void check_cutoff(const profile::Profile& profile, double u0, double stretch) {
  if (!(u0 > 0)) throw InputError("u0 must be positive");
  if (u0 >= profile.reach()) {
    throw InputError(
        fmt::format("u0 = {:g} lies past u = {:.6g}, where C0 {}", u0, profile.reach(),
                    profile.is_singular() ? "is zero or singular" : "was followed to"));
  }
  if (stretch * u0 >= 1) {
    throw InputError(fmt::format("the stretch must be below 1/u0 = {:.6g}", 1 / u0));
  }
}

Evolved evolve(const profile::Profile& profile, const EvolveOptions& options) {
  for (const SettingInfo& info : setting_infos) check_setting(info, options.settings.*info.member);
  check_cutoff(profile, options.u0, options.settings.stretch);
  Settings settings = options.settings;
  settings.max_points = std::max(settings.max_points, 1.5 * options.points);
  Result log;
  Laboratory lab(profile, options.lapse, settings, options.poll, log);
  HorizonFindings findings(log.row);
  const Goal goal{.w = options.until_w, .tau = options.until_tau};
  const bool fixed = options.points > 0;

  Evolved best;
  try {
    const double crowding = choose_crowding(lab, options.u0, goal);
    adm::Setup setup =
        lab.setup(options.u0, fixed ? options.points - 1 : coarsest_intervals, crowding);
    for (int setbacks = 0; setbacks < 2 && !reaches(best.series, goal);) {
      if (!fixed) setup = lab.fit_to_data(setup, false);
      const Outcome coarse = lab.run("evolve", setup, goal);
      // The witness of a given grid is much finer, so that the difference is that grid's error.
      setup.intervals = next_size(std::max(setup.intervals, 32), fixed ? 1.25 : 1.08);
      const Outcome fine = lab.run("evolve", lab.fit_to_data(setup, false), goal);
      const Outcome& shown = fixed ? coarse : fine;
      const Outcome& witness = fixed ? fine : coarse;
      auto series = certify(shown.samples, witness.samples, time_grid(profile),
                            {settings.tolerance, settings.tolerance}, goal.tau);
      findings.add(shown, witness);
      // A series that a pulse cuts short may stay so for several sizes, and then leap ahead. No
      // pulse comes once the plasma is a fluid, and only a goal is then worth a second attempt.
      const bool near_end = last_tau(series) > 0.7 * fine.samples.back().tau;
      const bool fluid = !best.series.empty() && best.series.back().w > 1;
      if (last_tau(series) > 1.03 * last_tau(best.series)) {
        setbacks = 0;
      } else if (near_end || fluid || lab.may_end_early()) {
        setbacks += fluid && std::isinf(std::min(goal.w, goal.tau)) ? 2 : 1;
      }
      if (last_tau(series) >= last_tau(best.series)) {
        best = {std::move(series), log.trials[log.trials.size() - (fixed ? 2 : 1)], ""};
      }
      if (fixed) break;
      setup.intervals = next_size(fine.setup.intervals, 1.2);
    }
    best.ending = describe_ending(best, goal);
  } catch (const OutOfBudget& why) {
    best.ending = why.what();
  }
  const auto past = std::find_if(best.series.begin(), best.series.end(),
                                 [&](const hydro::Sample& sample) { return sample.w >= goal.w; });
  if (past != best.series.end()) best.series.erase(past + 1, best.series.end());
  findings.fill(best.series, time_grid(profile));
  return best;
}

}  // namespace adsweep::tuning
