#pragma once

#include "adsweep/tuning/tune.hpp"

namespace adsweep::tuning {

struct EvolveOptions {
  double u0 = missing;
  adm::Lapse lapse = adm::Lapse::fourth;
  int points = 0;  ///< 0 leaves the choice to adsweep
  double until_tau = infinity;
  double until_w = infinity;
  Settings settings{};  ///< the tolerance is that of eps and f
  Poll poll{};
};

struct Evolved {
  hydro::TimeSeries series;
  Trial trial;         ///< the evolution that the series comes from
  std::string ending;  ///< why the series ends where it does
};

/// One evolution at a given cutoff. The series holds only what a second resolution confirms.
/// Throws InputError if the cutoff is out of the profile's reach.
Evolved evolve(const profile::Profile& profile, const EvolveOptions& options);

/// Throws InputError unless an evolution can have this cutoff.
void check_cutoff(const profile::Profile& profile, double u0, double stretch);

}  // namespace adsweep::tuning
