#include "tuning/refinement.hpp"

#include <algorithm>

namespace adsweep::tuning {
namespace {

/// Each rung shortens the step by this factor, which halves the step's error.
constexpr double step_factor = 0.92;
/// The grid may drop coefficients below this share of the misfit, which they cannot rise above.
constexpr double negligible_per_misfit = 0.1;
/// Data that fit to rounding are different: the evolution adds noise of about this many times their
/// misfit, within the two bounds. A grid that kept it would never shrink, and would gather more.
constexpr double noise_per_misfit = 12;
constexpr double least_noise = 6e-15;
constexpr double most_noise = 1.2e-13;
/// Each rung drops another share of that noise, between this and 1. What is dropped then shows in
/// the difference of any two.
constexpr double least_noise_share = 0.4;
/// A rung brings something if it shrinks the difference by this factor.
constexpr double rung_gain = 1.5;
/// How many rungs in a row may bring nothing while the runs converge.
constexpr int most_idle_rungs = 3;
/// More may before the runs agree to `converging`, when a narrow feature may need several to be
/// resolved at all; and after they agree to `plain_rounding`, when each pair has other noise.
constexpr int most_idle_uneven_rungs = 5;
constexpr double converging = 1e-4;
constexpr double plain_rounding = 1e-9;
/// A finer grid can still improve data whose misfit is above this.
constexpr double rounded_misfit = 6e-14;

}  // namespace

double scattered(int rung) {
  constexpr double golden_share = 0.382;
  return std::fmod(golden_share * rung, 1);
}

characteristic::Resolution resolution_on(int rung, double misfit) {
  const double noise = std::clamp(noise_per_misfit * misfit, least_noise, most_noise) *
                       std::pow(least_noise_share, scattered(rung));
  return {std::pow(step_factor, rung), std::max(noise, negligible_per_misfit * misfit)};
}

bool Ladder::add(Continuation finer) {
  bool is_best = false;
  if (last_) {
    Assessment found = assess(finer, *last_, grid_, last_difference_.value_or(missing));
    last_difference_ =
        std::isfinite(found.difference) ? std::optional(found.difference) : std::nullopt;
    idle_ = found.difference < least_difference_ / rung_gain ? 0 : idle_ + 1;
    last_misfit_ = std::max(finer.misfit, last_->misfit);
    least_difference_ = std::min(least_difference_, found.difference);
    const hydro::Sample* series = found.series.data();
    best_ = better_of(std::move(best_), std::move(found));
    is_best = series != nullptr && best_.series.data() == series;
  }
  last_ = std::move(finer);
  return is_best;
}

bool Ladder::meets_tolerance() const {
  const Row& row = best_.row;
  const auto meets = [&](const Estimate& column) { return column.relative_error() <= tolerance_; };
  if (!meets(row.s_f) || !meets(grid_.start > 0 ? row.s_i : row.u0_eh)) return false;
  return row.never_leaves_band ? !best_.grazes
                               : meets(row.w_th) && meets(row.tau_th) && meets(row.T_th);
}

bool Ladder::is_stuck() const {
  const bool converges = plain_rounding < least_difference_ && least_difference_ < converging;
  return idle_ >= (converges ? most_idle_rungs : most_idle_uneven_rungs);
}

bool Ladder::should_step_down() const {
  return least_difference_ < plain_rounding && last_misfit_ < rounded_misfit && idle_ % 2 == 1;
}

}  // namespace adsweep::tuning
