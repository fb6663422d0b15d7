#pragma once

#include <variant>

#include "adsweep/profile/ray_state.hpp"
#include "tuning/search/continue.hpp"

namespace adsweep::tuning {

/// Why a state given on a ray cannot be evolved.
struct Refusal {
  Cause cause;
  std::string message;
};

/// Finds the apparent horizon on the first ray, and makes finer and finer characteristic runs from
/// there, until two in a row meet the tolerance.
std::variant<Continued, Refusal> continue_from_ray(TrialRunner& runner,
                                                   const profile::RayState& state,
                                                   const PairTest& test = {});

}  // namespace adsweep::tuning
