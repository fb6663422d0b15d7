#pragma once

#include "tuning/errors/assessment.hpp"
#include "tuning/search/stages.hpp"
#include "tuning/search/trapping.hpp"

namespace adsweep::tuning {

/// The stages "continue" and "entropy": a profile's whole future, at any resolution. One short ADM
/// run gives s_i, the early s(tau) and the hand-over, and a characteristic run the rest. Only if
/// the ray from tau = 0 is not trapped in that ADM run does s_i get a run of its own.
class ProfileSolver {
 public:
  /// The runner and the layout must outlive it. The two places are the estimates of a Survey.
  ProfileSolver(TrialRunner& runner, const Layout& layout, double u0_eh,
                double first_crossing_origin, bool wants_s_i);

  std::optional<Solution> run(const Resolution& resolution, const Request& request);

  /// Whether further runs may still show s_i.
  [[nodiscard]] bool may_find_s_i() const {
    return !entropy_runs_ || !entropy_runs_->lacks_depth();
  }

 private:
  void read_early_rays(const AdmTrial& trial, const Resolution& resolution,
                       Solution& solution) const;

  TrialRunner* runner_;
  const Layout* layout_;
  double u0_eh_;
  double first_margin_;
  bool wants_s_i_;
  double lateness_ = 1;  ///< a factor on the time of the hand-over
  TrappingRuns hand_over_runs_;
  std::optional<TrappingRuns> entropy_runs_;
};

}  // namespace adsweep::tuning
