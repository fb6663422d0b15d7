#include <algorithm>

#include "tuning/search/stages.hpp"

namespace adsweep::tuning {
namespace {

/// These runs end before a layer forms at the edge.
constexpr double shallow_crowding = 2;
/// They end at the singularity by themselves; this only bounds one that does not.
constexpr double longest_w = 1.5;
/// The first ray meets the horizon 4% to 20% past u0_eh for the published profiles. Too deep a
/// cutoff meets the singularity first, so other ratios are tried in this order.
constexpr std::array cutoff_ratios{1.35, 1.9, 1.15, 3.0, 1.06};

/// Below this, rounding and the interpolation between slices make agreement a matter of chance.
constexpr double least_difference = 1e-9;

/// Two resolutions may agree in the entropy by chance, so they must in the crossing's time too.
Estimate compare(const Outcome& fine, const Outcome& coarse) {
  if (!fine.first_crossing || !coarse.first_crossing) return {};
  const horizon::Crossing& a = *fine.first_crossing;
  const horizon::Crossing& b = *coarse.first_crossing;
  const double relative =
      std::max({std::abs(b.entropy.value / a.entropy.value - 1), std::abs(b.t / a.t - 1),
                rounding_error(fine.setup) / 2, least_difference});
  // The step's error falls as n^-9 here, and so is as large as the difference itself.
  return {a.entropy.value, 1.5 * relative * a.entropy.value + a.entropy.error};
}

/// A run in which the first ray meets the horizon.
std::optional<Outcome> find_first_crossing(Laboratory& lab, const Survey& survey) {
  constexpr int rounds = 3;
  const double horizon =
      survey.bearing.found() ? survey.bearing.event_horizon.value : survey.u0 / 1.2;
  // Deep enough to hold the crossing with room to spare.
  const auto cutoff_for = [&](double origin) { return horizon + 2.5 * (origin - horizon); };
  std::vector<double> cutoffs;
  if (std::isfinite(survey.first_crossing_origin))
    cutoffs.push_back(cutoff_for(survey.first_crossing_origin));
  for (const double ratio : cutoff_ratios) cutoffs.push_back(ratio * horizon);
  int intervals = lab.may_end_early() ? 96 : survey.intervals;
  for (int round = 0; round < rounds; ++round, intervals = next_size(intervals, 1.5)) {
    double last = missing;
    for (const double wanted : cutoffs) {
      double u0 = std::min(wanted, lab.deepest() - (lab.deepest() - horizon) / (4 << round));
      if (horizon < lab.deepest_stretched()) u0 = std::min(u0, lab.deepest_stretched());
      if (u0 == last) continue;
      last = u0;
      Outcome run = lab.run("entropy", u0, intervals, shallow_crowding, longest_w);
      if (!run.first_crossing) continue;
      // With a needlessly deep cutoff the singularity follows the crossing too closely.
      const double better = cutoff_for(run.first_crossing_origin);
      if (better > horizon && better - horizon < 0.7 * (u0 - horizon)) {
        Outcome shallower = lab.run("entropy", better, intervals, shallow_crowding, longest_w);
        if (shallower.first_crossing) return shallower;
      }
      return run;
    }
  }
  return std::nullopt;
}

}  // namespace

int measure_initial_entropy(Laboratory& lab, const Survey& survey, HorizonFindings& findings) {
  constexpr int most_idle_pairs = 3;
  std::optional<Outcome> coarse = find_first_crossing(lab, survey);
  if (!coarse) return survey.intervals;
  Result& result = lab.result();
  const std::size_t horizon_start = result.horizon.size();
  Estimate& best = result.row.s_i;
  // Ten times finer than needed, as it is cheap and s(tau) gains from it.
  for (int setbacks = 0;
       setbacks < most_idle_pairs && !(best.relative_error() < lab.tolerance() / 10);) {
    Outcome fine = lab.run("entropy", coarse->setup.u0,
                           next_size(coarse->setup.intervals, setbacks > 0 ? 1.25 : 1.08),
                           shallow_crowding, longest_w);
    const Estimate found = compare(fine, *coarse);
    setbacks = found.relative_error() < best.relative_error() / 1.5 ? 0 : setbacks + 1;
    if (found.relative_error() < best.relative_error()) {
      best = found;
      result.horizon.resize(horizon_start);
      result.horizon.insert(result.horizon.end(), fine.horizon.begin(), fine.horizon.end());
    }
    findings.add(fine, *coarse);
    coarse = std::move(fine);
  }
  return coarse->setup.intervals;
}

void bridge_stages(Laboratory& lab, int intervals, HorizonFindings& findings) {
  const Estimate& horizon = lab.result().row.u0_eh;
  const auto run_pair = [&](double margin) {
    const double u0 = lab.towards(horizon.value, horizon.value * (1 + margin));
    const auto run = [&](int size) {
      return lab.run("bridge", u0, size, crowding_for(lab, 4 * margin, size),
                     longest_w - std::log(margin) / 10);
    };
    const Outcome coarse = run(intervals);
    Outcome fine = run(next_size(coarse.setup.intervals));
    findings.add(fine, coarse);
    return fine;
  };
  if (!horizon.established()) return;
  for (const double margin : {1e-2, 1e-3, 1e-4, 1e-5}) {
    const Outcome fine = run_pair(margin);
    if (horizon.relative_error() <= lab.tolerance() || !fine.bearing.found()) break;
    intervals = next_size(fine.setup.intervals, 1.2);
  }
  // Rays are lost where a run gives out before the next one takes over. A finer run, a little
  // shallower than that one, lasts longer.
  constexpr int most_bridges = 2;
  for (int bridge = 0; bridge < most_bridges && !lab.may_end_early(); ++bridge) {
    const double margin = findings.cutoff_before_gap() / horizon.value - 1;
    if (!(margin > 0)) break;
    intervals = next_size(intervals, 1.5);
    run_pair(margin / 3);
  }
}

}  // namespace adsweep::tuning
