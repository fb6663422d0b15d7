#pragma once

#include "adsweep/characteristic/evolution.hpp"
#include "adsweep/tuning/run.hpp"
#include "tuning/resolution.hpp"

namespace adsweep::tuning {

/// It sees the first ray of a characteristic run, and the ray after each step.
using RayObserver = std::function<void(const characteristic::Evolution&)>;

/// A Request lies further ahead than a run goes.
struct TooLate : InputError {
  TooLate(double asked, double its_latest);
  double latest;
};

/// What a caller wants of a characteristic run, beyond its series.
struct Request {
  double first_tau = infinity;  ///< a profile is handed over before this
  double last_tau = 0;          ///< the series goes at least this far
  double behind = 0;            ///< see characteristic::System
  /// The same for the first ray, whose fit loses digits with its depth. An edge that starts less
  /// deep falls in with outgoing light.
  double first_behind = 0;
  std::vector<RayObserver> observers{};
  /// Alters each sample of the stress tensor. Tests plant faults with it.
  std::function<void(hydro::Sample&)> tamper{};
};

/// One characteristic evolution as it came. All but `samples`, `end` and `work` are missing unless
/// it reached its goal.
struct CharacteristicRun {
  /// A sample for each step, without errors, up to some way past `series_end`.
  hydro::TimeSeries samples;
  double series_end = missing;     ///< the tau by which the plasma is a fluid, and w is far enough
  double event_horizon = missing;  ///< its rho on the first ray
  double s_f = missing;
  End end = End::goal;
  double work = 0;
};

/// `limits` has the w that the series must reach, and the most work. Throws InputError if the
/// request's last_tau is out of reach.
CharacteristicRun run_characteristic(const characteristic::RayData& data,
                                     const Resolution& resolution, const Request& request,
                                     const Goal& limits, const Poll& poll);

}  // namespace adsweep::tuning
