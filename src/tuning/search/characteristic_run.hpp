#pragma once

#include "adsweep/characteristic/evolution.hpp"
#include "tuning/refinement.hpp"

namespace adsweep::tuning {

/// A Request lies further ahead than a run goes.
struct TooLate : InputError {
  TooLate(const std::string& message, double its_latest)
      : InputError(message), latest(its_latest) {}
  double latest;
};

/// What a caller wants of a level, beyond its series.
struct Request {
  double first_tau = infinity;  ///< a profile is handed over before this
  double last_tau = 0;          ///< the series goes at least this far
  double behind = 0;            ///< see characteristic::System
  /// The same for the first ray, whose fit loses digits with its depth. An edge that starts less
  /// deep falls in with outgoing light.
  double first_behind = 0;
  bool wants_s_i = false;  ///< and with it the early s(tau) of a profile
  /// Each sees the first ray, and the ray after each step.
  std::vector<std::function<void(const characteristic::Evolution&)>> observers{};
  /// Alters each sample of the stress tensor. Tests plant faults with it.
  std::function<void(hydro::Sample&)> tamper{};
};

/// Evolves the data as part of the runner's last trial, until the plasma is a fluid. It gives the
/// characteristic run's share of a Solution, if it gets that far. Throws TooLate.
std::optional<Solution> run_characteristic(TrialRunner& runner, const characteristic::RayData& data,
                                           const Resolution& resolution, const Request& request);

}  // namespace adsweep::tuning
