#pragma once

#include <variant>

#include "adsweep/tuning/accuracy.hpp"
#include "adsweep/tuning/tune.hpp"
#include "tuning/errors/bulk.hpp"
#include "tuning/search/continue.hpp"

namespace adsweep::tuning {

using AnyState = std::variant<const profile::Profile*, const profile::RayState*>;

/// A fit is poorest at the boundary, which therefore rings after a hand-over. A ray is read only if
/// its tau is at least this many times that of the hand-over.
inline constexpr double ringing_factor = 1.25;

/// Runs a pair again to read its bulk, and returns the largest relative error of what it read. That
/// is missing if the runs do not reach the apparent horizon on each ray that is wanted.
using BulkReader = std::function<double(const Pair&, const Assessment&)>;

/// Shows finer and finer pairs of runs to the reader, until its error meets the tolerance or stops
/// falling. The verdict is on the least error that it returned. `first_tau` and `last_tau` bound
/// the rays that it wants, and are missing if it takes what there is. Throws InputError if they lie
/// before the state's own ray or too far ahead.
Accuracy refine_bulk(const AnyState& state, double first_tau, double last_tau,
                     const Options& options, const BulkReader& read);

/// Runs a pair side by side, for the errors of its rays up to `last_tau`.
BulkErrors compare_boundaries(const Pair& pair, const Assessment& assessment, double last_tau,
                              const Poll& poll);

/// Even steps, with both ends exact.
inline std::vector<double> even_steps(double first, double last, int count) {
  std::vector<double> steps(count);
  for (int i = 0; i < count; ++i) steps[i] = std::lerp(first, last, i / (count - 1.0));
  return steps;
}

/// Takes one step, but none past `until`, and lets the caller interrupt.
inline void step(characteristic::Evolution& evolution, const Poll& poll, double until = infinity) {
  if (poll) poll();
  evolution.step(until);
}

}  // namespace adsweep::tuning
