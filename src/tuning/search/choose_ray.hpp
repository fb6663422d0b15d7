#pragma once

#include "adsweep/characteristic/hand_over.hpp"
#include "adsweep/tuning/run.hpp"

namespace adsweep::tuning {

/// What a caller needs of the ray, beyond a good fit.
struct RayWishes {
  double latest_tau = infinity;
  bool trapped = false;  ///< it must reach the apparent horizon
};

struct RayChoice {
  characteristic::HandOver ray;
  int degree;
  double misfit;
  double mismatch;
  bool is_poor = false;  ///< it is not worth carrying on
  /// A pulse on its way out is thin on an early ray, and lies along the rays once it has left the
  /// boundary again. This says that it has not yet, and that the run has no later ray to offer.
  bool wants_later_ray = false;
};

/// The ingoing ray of the run that is fitted best for its cost, of those that end well inside the
/// event horizon, which starts at `u0_eh`. Successive rungs choose among different rays.
std::optional<RayChoice> choose_ray(const Run& run, double u0_eh, int rung,
                                    const RayWishes& wishes);

}  // namespace adsweep::tuning
