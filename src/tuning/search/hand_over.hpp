#pragma once

/// From ADM to the first ray: the short runs, and the ray that is taken from one.

#include "adsweep/characteristic/hand_over.hpp"
#include "tuning/search/layout.hpp"

namespace adsweep::tuning {

/// Makes the short ADM runs in which an ingoing ray meets the apparent horizon. Their cutoff lies a
/// share, the margin, inside the event horizon. If that is too small, the ray has not met the
/// horizon by the time that later rays meet the singularity; if it is too large, earlier rays meet
/// the singularity first. The last slice of a run shows which, so the margin is found by bisection,
/// and is kept for the next level.
class TrappingRuns {
 public:
  /// The runner and the layout must outlive it.
  TrappingRuns(TrialRunner& runner, const Layout& layout, const char* stage, double u0_eh,
               double margin);

  /// A run in which the ray that leaves the boundary at the time `needed` is trapped. It goes on,
  /// as far as it can, until the ray from `welcome` is too, and until the first has gone the share
  /// `behind` deeper.
  std::optional<AdmTrial> run(const Resolution& resolution, double needed, double welcome,
                              double behind = 0);

  /// Whether the ray needs a deeper cutoff than the profile has.
  [[nodiscard]] bool lacks_depth() const { return lacks_depth_; }
  /// For a later ray, which needs less.
  void try_again() { lacks_depth_ = false; }

 private:
  void lay_out(double margin);

  TrialRunner* runner_;
  const Layout* layout_;
  const char* stage_;
  double u0_eh_;
  double margin_ = missing;
  adm::Setup coarsest_;
  bool lacks_depth_ = false;
};

/// The data of a state miss its B by no more than this, or they are not worth a run.
inline constexpr double poorest_misfit = 1e-6;

/// One ray of an ADM run, ready to be carried on.
struct RayChoice {
  characteristic::HandOver ray;
  characteristic::RayData data;
  double misfit;
  double mismatch;  ///< see characteristic::HandOver
};

/// The time at which the ray of the hand-over leaves the boundary, if the event horizon starts at
/// u0_eh and the bulk is wanted from `first_tau` on.
double departure_of_ray(double u0_eh, double first_tau, const Resolution& resolution);

/// The ray that leaves at that time, on a moving grid that reaches the share `behind` past the
/// apparent horizon, or as far as the run does. Its fit has the least degree that meets the
/// resolution's misfit, or that comes close to the best fit there is. There is none if the ray is
/// not trapped within the run, or if every fit is poor.
std::optional<RayChoice> choose_ray(const Run& run, double departure, double behind,
                                    const Resolution& resolution);

}  // namespace adsweep::tuning
