#include "tuning/search/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace adsweep::tuning {
namespace {

/// How close to a singularity of C0 the cutoff may come, as a share of its u.
constexpr double singularity_margin = 2e-3;
/// Near 1/stretch the grid's coordinate grows without bound, and the boundary is no longer
/// resolved.
constexpr double stretch_margin = 0.05;
/// One move of the cutoff covers at most this share of the way to the profile's end.
constexpr double longest_move = 0.8;

/// A run meets the singularity when the layer at its cutoff is about this many margins wide.
constexpr double gap_per_margin = 4;
/// Past the first, crowding costs more in rounding than it gains in w. Lapses 1 to 3 end before the
/// layer forms, and stop at the second, since they need their points further out.
constexpr std::array most_crowding{14.0, 4.0};
/// The first of these suits the evolution of most states. A later one is taken if it holds the
/// initial data better by the factor `data_gain`, unless they are held far better than any run
/// needs.
constexpr std::array data_crowdings{2.5, 1.5, 0.5};
constexpr double data_gain = 3;
/// The smaller its margin is, the nearer to the cutoff a run's rays are trapped. So its crowding
/// grows by this much for each factor e by which the margin is below a half.
constexpr double ray_crowding_slope = 1.62;
/// This ramp serves runs that only steer or check, and those whose steps are halved anyway.
constexpr double quick_ramp = 2;

}  // namespace

bool Layout::is_whole() const {
  const profile::Ending ending = profile_->ending();
  return !ends_by_stretch() &&
         (ending == profile::Ending::singularity || ending == profile::Ending::far_enough);
}

std::string Layout::describe_limit() const {
  if (!ends_by_stretch()) return profile_->describe_ending();
  return fmt::format("the stretched coordinate ends near u = {:.4g}; lower the stretch", deepest());
}

double Layout::deepest() const {
  return (1 - (ends_by_stretch() ? stretch_margin : singularity_margin)) * end();
}

double Layout::towards(double from, double wanted) const {
  return std::min({wanted, from + longest_move * (end() - from), deepest()});
}

double Layout::crowding(double gap) const {
  // The grid's own layer is u0 exp(-crowding) wide, and is made a third of the gap.
  return std::clamp(std::log(3 / gap), 2.0, most_crowding.at(may_end_early() ? 1 : 0));
}

adm::Setup Layout::exactly(double u0, int intervals, double crowding) const {
  // The grid must also resolve a singularity past the cutoff: that of C0, or that of a negative
  // stretch, whose coordinate ends at 1/|stretch|.
  if (profile_->is_singular())
    crowding = std::max(crowding, 1 - std::log(profile_->reach() / u0 - 1));
  if (stretch() < 0) crowding = std::max(crowding, 1 + std::log(-stretch() * u0));
  return {u0, lapse_, intervals, crowding, stretch(), 1, quick_ramp};
}

adm::Setup Layout::holding_data(double u0, int intervals, double crowding, double accuracy) const {
  adm::Setup setup = exactly(u0, intervals, crowding);
  while (setup.intervals < settings_.max_points &&
         !(adm::initial_data_error(*profile_, setup) < accuracy)) {
    setup.intervals = refined_size(setup.intervals, 1);
  }
  return setup;
}

double Layout::crowding_of_data(double u0, int intervals) const {
  double best = missing;
  double least_error = infinity;
  for (const double crowding : data_crowdings) {
    const double error = std::max(
        adm::initial_data_error(*profile_, exactly(u0, intervals, crowding)), square(rough_data));
    if (error < least_error / data_gain || std::isnan(best)) {
      best = crowding;
      least_error = error;
    }
  }
  // A grid that does not even see the data cannot tell which crowding suits them.
  const bool can_tell = least_error < std::sqrt(rough_data) || intervals >= settings_.max_points;
  return can_tell ? best : crowding_of_data(u0, 2 * intervals);
}

adm::Setup Layout::for_boundary(double u0, double margin, int intervals) const {
  const double of_data = crowding_of_data(u0, intervals);
  double of_layer = crowding(gap_per_margin * margin);
  if (of_data == data_crowdings.back()) {
    // Data of low entropy vary close to the boundary, and need a grid so fine that it crowds at the
    // edge by itself, with the square of its intervals. More crowding would only call for more
    // points.
    const int plain = holding_data(u0, plain_intervals, of_data, rough_data).intervals;
    of_layer -= 2 * std::log(1.0 * plain / plain_intervals);
    intervals = std::max(intervals, plain);
  }
  return holding_data(u0, intervals, std::max(of_data, of_layer), rough_data);
}

adm::Setup Layout::for_rays(double u0, double margin) const {
  const double of_layer = -ray_crowding_slope * std::log(2 * margin);
  return holding_data(u0, usual_intervals,
                      std::max(crowding_of_data(u0, usual_intervals), of_layer));
}

}  // namespace adsweep::tuning
