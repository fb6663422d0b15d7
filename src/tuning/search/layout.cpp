#include "tuning/search/layout.hpp"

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

/// How a run is laid out for each Purpose. The crowding is offset - slope ln(gap) - relief
/// ln(intervals/64), within its bounds: fine grids crowd at the edge by themselves, and more than
/// is needed takes points from the boundary and amplifies rounding.
struct Recipe {
  double offset, slope, relief, least_crowding;
  double data_accuracy;  ///< of ln C0 between the points
  double step_share;
};
constexpr int usual_intervals = 64;
/// The first of these suits the evolution of most states. A later one is taken if it holds the
/// initial data better by the factor `data_gain`, unless they are exact to rounding anyway.
constexpr std::array data_crowdings{2.5, 1.5, 0.5};
constexpr double data_gain = 3;
constexpr double exact_data = 1e-13;
/// This many intervals hold the data of most states without any crowding.
constexpr int plain_intervals = 48;
constexpr Recipe for_boundary{1.3, 1, 0.35, 2, 1e-7, 1};
/// At the full step, the step's error is much the same on neighbouring grids, and so escapes their
/// difference. So would a narrow feature that fell between the points of both.
constexpr Recipe for_bulk{-0.3, 1.27, 0.5, 0, 1e-9, 0.6};
constexpr double most_crowding = 16;
/// Lapses 1 to 3 end before the layer forms, and need their points further out.
constexpr double most_crowding_if_early = 4;

constexpr const Recipe& recipe_for(Purpose purpose) {
  return purpose == Purpose::bulk ? for_bulk : for_boundary;
}

}  // namespace

Layout::Layout(const profile::Profile& profile, adm::Lapse lapse, const Settings& settings)
    : profile_(&profile),
      lapse_(lapse),
      stretch_(settings.stretch),
      most_points_(settings.max_points) {}

double Layout::end() const { return ends_by_stretch() ? 1 / stretch_ : profile_->reach(); }

double Layout::deepest() const {
  return (1 - (ends_by_stretch() ? stretch_margin : singularity_margin)) * end();
}

double Layout::towards(double from, double wanted) const {
  return std::min({wanted, from + longest_move * (end() - from), deepest()});
}

double Layout::crowding(Purpose purpose, double gap, int intervals) const {
  const Recipe& recipe = recipe_for(purpose);
  const double wanted = recipe.offset - recipe.slope * std::log(gap) -
                        recipe.relief * std::log(1.0 * intervals / usual_intervals);
  return std::clamp(wanted, recipe.least_crowding,
                    may_end_early() ? most_crowding_if_early : most_crowding);
}

adm::Setup Layout::exactly(double u0, int intervals, double crowding) const {
  // The grid must also resolve a singularity past the cutoff: that of C0, or that of a negative
  // stretch, whose coordinate ends at 1/|stretch|.
  if (profile_->is_singular())
    crowding = std::max(crowding, 1 - std::log(profile_->reach() / u0 - 1));
  if (stretch_ < 0) crowding = std::max(crowding, 1 + std::log(-stretch_ * u0));
  return {u0, lapse_, intervals, crowding, stretch_};
}

adm::Setup Layout::fitted(Purpose purpose, adm::Setup setup) const {
  setup.step_share = recipe_for(purpose).step_share;
  while (setup.intervals < most_points_ &&
         !(adm::initial_data_error(*profile_, setup) < recipe_for(purpose).data_accuracy)) {
    setup.intervals = next_size(setup.intervals, witness_growth);
  }
  return setup;
}

double Layout::crowding_of_data(double u0, int intervals) const {
  double best = missing;
  double least_error = infinity;
  for (const double crowding : data_crowdings) {
    const double error =
        std::max(adm::initial_data_error(*profile_, exactly(u0, intervals, crowding)), exact_data);
    if (error < least_error / data_gain || std::isnan(best)) {
      best = crowding;
      least_error = error;
    }
  }
  return best;
}

adm::Setup Layout::setup(Purpose purpose, double u0, double margin, int intervals) const {
  const double of_data = crowding_of_data(u0, intervals);
  double of_layer = crowding(purpose, gap_per_margin * margin, intervals);
  if (purpose == Purpose::boundary && of_data == data_crowdings.back()) {
    // Data of low entropy vary close to the boundary, and need a grid so fine that it crowds at the
    // edge by itself, with the square of its intervals. More crowding would only call for more
    // points.
    const int plain = fitted(purpose, exactly(u0, plain_intervals, of_data)).intervals;
    of_layer -= 2 * std::log(1.0 * plain / plain_intervals);
    intervals = std::max(intervals, plain);
  }
  return fitted(purpose, exactly(u0, intervals, std::max(of_data, of_layer)));
}

}  // namespace adsweep::tuning
