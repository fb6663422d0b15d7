#include "tuning/search/aim.hpp"

#include <algorithm>
#include <utility>

namespace adsweep::tuning {
namespace {

/// The factor by which the grid grows while two rungs are far apart.
constexpr double leap = 1.35;
/// They are so above this difference. After a pulse, anything below the second may be rounding,
/// which a finer grid makes worse.
constexpr double far_off = 1e-7;
constexpr double far_off_after_pulse = 1e-3;
/// The factor by which it shrinks where only rounding is left. Sizes are rounded up after that.
constexpr double step_down = 1 / 1.3;
/// On a grid this much finer than the first that could be handed over, rounding is all that is
/// left.
constexpr int most_growth = 6;
/// The margin grows by the first factor if the rays need more room, and shrinks by the second if
/// the run ends before a ray that can be used.
constexpr double deepening = 2.5;
constexpr double shallowing = 5;
/// Below this margin, rounding in the layer outweighs what a later ray gains.
constexpr double least_margin = 2e-6;
/// Enough to get there, with two setbacks.
constexpr int most_shallowings = 9;
/// A fit this good has seen every pulse. If a later ray then fits worse, the state is rough all
/// along, and only a higher degree helps.
constexpr double seen_misfit = 1e-8;
/// Even at the lowest entropies, every ray meets the apparent horizon within this margin.
constexpr double greatest_margin = 2;
/// With lapses 1 to 3, a run without a usable ray has most likely met a layer of the gauge. So many
/// rungs try a finer grid for that, the first of them with a deeper cutoff.
constexpr int gauge_rungs = 3;
/// Every other rung takes this share of the margin, so that two in a row share no grid.
constexpr double odd_margin_share = 0.9;

}  // namespace

bool Aim::has_shallowed() const { return margin_ < first_margin; }

bool Aim::has_outgrown(int handed_over) const {
  return handed_over > 0 && intervals_ > most_growth * handed_over;
}

adm::Setup Aim::setup(int rung) const {
  const double wanted = margin_ * (rung % 2 == 0 ? 1 : odd_margin_share);
  const double u0 = layout_->towards(horizon(), horizon() * (1 + wanted));
  return layout_->setup(Purpose::bulk, u0, std::max(u0 / horizon() - 1, least_margin), intervals_);
}

void Aim::learn(const Estimate& horizon) {
  // Later runs are finer or closer to the horizon, and are to be preferred at about the same error.
  if (horizon.relative_error() <= 2 * horizon_.relative_error()) horizon_ = horizon;
}

bool Aim::retries(const AdmTrial& trial, const std::optional<RayChoice>& choice,
                  const RayWishes& wishes, int rung) {
  // A shallower cutoff keeps the singularity off for longer, but not a singularity of the gauge.
  const bool blames_gauge = !choice && layout_->may_end_early() && rung < gauge_rungs;
  const bool ended_too_soon =
      choice ? choice->wants_later_ray && std::isinf(wishes.latest_tau)
             : !wishes.trapped && trial.run.end == End::resolution && !blames_gauge;
  const bool retry = ended_too_soon && make_shallower(choice ? choice->misfit : missing);

  intervals_ = trial.run.setup.intervals;
  // A run that does not even show the apparent horizon has ended for want of points.
  if (!retry || !trial.bracket.found()) {
    intervals_ = next_size(intervals_, blames_gauge ? leap : bulk_growth);
  }
  const bool needs_room = (!choice || choice->is_poor) && !ended_too_soon;
  if (needs_room && (!blames_gauge || rung == 0)) {
    margin_ = std::min(margin_ * deepening, greatest_margin);
  }
  return retry;
}

void Aim::move_in(double u0) {
  moved_ = deepening * std::max(moved_, u0 - horizon_.value);
  horizon_ = {horizon_.value + moved_, moved_};
}

void Aim::follow(const Ladder& ladder, int intervals) {
  if (ladder.last_difference() > (has_shallowed() ? far_off_after_pulse : far_off)) {
    intervals_ = next_size(intervals, leap);
  }
  if (ladder.should_step_down()) intervals_ = next_size(intervals, step_down);
}

/// Shrinks the margin in search of a later ray than that of this misfit, or takes the last such
/// move back if it has done harm. Returns whether the margin has changed.
bool Aim::make_shallower(double misfit) {
  if (shallowings_ >= most_shallowings) return false;
  if (last_misfit_ < seen_misfit && !(misfit <= last_misfit_)) {
    margin_ = last_margin_;
    shallowings_ = most_shallowings;
    return true;
  }
  const double next = std::max(margin_ / shallowing, least_margin);
  if (next * deepening > margin_) return false;
  ++shallowings_;
  last_misfit_ = misfit;
  last_margin_ = std::exchange(margin_, next);
  return true;
}

}  // namespace adsweep::tuning
