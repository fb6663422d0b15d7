#pragma once

#include "adsweep/tuning/accuracy.hpp"
#include "tuning/search/characteristic_run.hpp"
#include "tuning/search/hand_over.hpp"
#include "tuning/search/stages.hpp"

namespace adsweep::tuning {

/// The stages "continue" and "entropy": a profile's whole future, at any resolution. One short ADM
/// run gives s_i, the early s(tau) and the hand-over, and a characteristic run the rest. Only if
/// the ray from tau = 0 is not trapped in that ADM run does s_i get a run of its own.
class ProfileSolver {
 public:
  /// The runner and the layout must outlive it.
  ProfileSolver(TrialRunner& runner, const Layout& layout, const Survey& survey);

  std::optional<Solution> run(const Resolution& resolution, const Request& request);

  /// Whether no further run can show s_i.
  [[nodiscard]] bool gives_up_s_i() const { return entropy_runs_ && entropy_runs_->lacks_depth(); }

 private:
  TrialRunner* runner_;
  const Layout* layout_;
  double u0_eh_;
  double first_margin_;
  double lateness_ = 1;  ///< a factor on the time of the hand-over
  TrappingRuns hand_over_runs_;
  std::optional<TrappingRuns> entropy_runs_;
};

/// The whole future of a state that is given on a ray, at any resolution.
class RaySolver {
 public:
  /// Looks for the apparent horizon on the first ray. The runner and the state must outlive it.
  RaySolver(TrialRunner& runner, const profile::RayState& state);

  /// Why the state cannot be evolved. If it cannot, `run` must not be called.
  [[nodiscard]] const std::optional<Accuracy>& refusal() const { return refusal_; }
  [[nodiscard]] TimeGrid grid() const;
  std::optional<Solution> run(const Resolution& resolution, const Request& request);
  /// What to try if the runs have not met the tolerance.
  [[nodiscard]] std::string advice() const;

 private:
  TrialRunner* runner_;
  const profile::RayState* state_;
  double horizon_ = missing;  ///< its z
  std::optional<Accuracy> refusal_;
  int points_ = 0;  ///< of the last grid that was tried
};

}  // namespace adsweep::tuning
