#pragma once

#include "tuning/refinement.hpp"
#include "tuning/search/choose_ray.hpp"
#include "tuning/search/layout.hpp"
#include "tuning/search/trial_runner.hpp"

namespace adsweep::tuning {

/// Chooses the cutoff and the grid of each ADM run that is to be handed over, from how the earlier
/// ones went. The cutoff lies a share, the margin, inside the event horizon.
class Aim {
 public:
  /// The layout must outlive it.
  Aim(const Layout& layout, const Bracket& bracket, int intervals)
      : layout_(&layout), horizon_(bracket.event_horizon), intervals_(intervals) {}

  /// The best estimate so far of u0_eh.
  [[nodiscard]] double horizon() const { return horizon_.value; }
  /// Whether a run has had to wait for a pulse to pass.
  [[nodiscard]] bool has_shallowed() const;
  /// Whether the next grid is so much finer than the intervals that were first handed over that
  /// only rounding is left.
  [[nodiscard]] bool has_outgrown(int handed_over) const;
  [[nodiscard]] adm::Setup setup(int rung) const;

  /// Takes in another estimate of u0_eh.
  void learn(const Estimate& horizon);
  /// Takes in a run and the best ray that it offers. Returns whether the rung should be run again,
  /// with the margin that this has set.
  bool retries(const AdmTrial& trial, const std::optional<RayChoice>& choice,
               const RayWishes& wishes, int rung);
  /// For a cutoff that has turned out to lie outside the horizon, or barely inside.
  void move_in(double u0);
  /// Takes in what the ladder made of a rung on these intervals.
  void follow(const Ladder& ladder, int intervals);

 private:
  bool make_shallower(double misfit);

  const Layout* layout_;
  Estimate horizon_;
  int intervals_;
  double margin_ = first_margin;
  double last_margin_ = first_margin;
  double last_misfit_ = infinity;
  double moved_ = 0;
  int shallowings_ = 0;

  /// The deeper the cutoff, the sooner a ray meets the apparent horizon, and the thicker is the
  /// layer at the edge; but the run ends sooner.
  static constexpr double first_margin = 0.1;
};

}  // namespace adsweep::tuning
