#pragma once

#include <optional>

#include "adsweep/adm/lapse.hpp"
#include "adsweep/profile/profile.hpp"
#include "adsweep/tuning/result.hpp"
#include "adsweep/tuning/settings.hpp"

namespace adsweep::tuning {

/// Where the first exploratory run puts its cutoff.
struct Guess {
  enum class Kind { automatic, absolute, times_u0_fg };
  Kind kind = Kind::automatic;
  double value = 0;
};

struct Options {
  std::optional<adm::Lapse> lapse{};  ///< none leaves the choice to adsweep
  Guess guess{};
  Settings settings{};
  Poll poll{};
};

/// The lapse that runs.
constexpr adm::Lapse resolve(std::optional<adm::Lapse> lapse) {
  return lapse.value_or(adm::Lapse::fourth);
}

/// The two-stage loop: finds the event horizon on the initial slice, evolves to hydrodynamics at
/// that cutoff, and estimates the error of each column. Serial, deterministic and thread-safe.
/// A task that falls short is reported in the row; only bad settings throw.
Result tune(const profile::Profile& profile, const Options& options = {});

}  // namespace adsweep::tuning
