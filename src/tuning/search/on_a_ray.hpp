#pragma once

#include "adsweep/profile/ray_state.hpp"
#include "tuning/errors/assessment.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// Why a state cannot be evolved.
struct Refusal {
  Cause cause;
  std::string message;
};

/// The whole future of a state that is given on a ray, at any resolution.
class RaySolver {
 public:
  /// Looks for the apparent horizon on the first ray. The runner and the state must outlive it.
  RaySolver(TrialRunner& runner, const profile::RayState& state);

  /// If there is one, nothing else may be asked.
  [[nodiscard]] const std::optional<Refusal>& refusal() const { return refusal_; }
  [[nodiscard]] TimeGrid time_grid() const;
  std::optional<Solution> run(const Resolution& resolution, const Request& request);
  /// What to try if the runs have not met the tolerance.
  [[nodiscard]] std::string advice() const;

 private:
  void find_horizon();

  TrialRunner* runner_;
  const profile::RayState* state_;
  double horizon_ = missing;  ///< its z
  std::optional<Refusal> refusal_;
  int points_ = 0;  ///< of the last grid that was tried
};

}  // namespace adsweep::tuning
