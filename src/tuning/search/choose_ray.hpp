#pragma once

#include "adsweep/characteristic/hand_over.hpp"
#include "tuning/refinement.hpp"

namespace adsweep::tuning {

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
