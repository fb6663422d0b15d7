#pragma once

#include <optional>

#include "adsweep/adm/lapse.hpp"
#include "adsweep/profile/profile.hpp"
#include "adsweep/profile/ray_state.hpp"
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

/// The two-stage loop finds the event horizon on the initial slice, and evolves at that cutoff. The
/// state is then carried on to late times on ingoing light rays, and each column gets an error.
/// Serial, deterministic and thread-safe. A task that falls short is reported in the row; only bad
/// settings throw.
Result tune(const profile::Profile& profile, const Options& options = {});

/// The same for a state given on a ray, which has the characteristic runs alone. The lapse, the
/// guess and the stretch play no part. s_i is the entropy on the first ray; u0_fg and u0_eh are
/// missing.
Result tune(const profile::RayState& state, const Options& options = {});

}  // namespace adsweep::tuning
