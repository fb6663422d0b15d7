#pragma once

#include "tuning/refinement.hpp"

namespace adsweep::tuning {

/// This many intervals hold the data of most states.
inline constexpr int plain_intervals = 48;
/// A run that gives values has at least this many, or the singularity would end it too soon.
inline constexpr int usual_intervals = 64;

/// Lays out the ADM runs of one task: where a cutoff can lie, and what grid it needs at level 0.
class Layout {
 public:
  Layout(const profile::Profile& profile, adm::Lapse lapse, const Settings& settings)
      : profile_(&profile), lapse_(lapse), settings_(settings) {}

  [[nodiscard]] const profile::Profile& profile() const { return *profile_; }
  /// Lapses 1 to 3 run into singularities of the gauge, which no grid resolves.
  [[nodiscard]] bool may_end_early() const { return lapse_ != adm::Lapse::fourth; }
  [[nodiscard]] double stretch() const { return settings_.stretch; }
  /// Whether the state itself goes no deeper, rather than our knowledge of it.
  [[nodiscard]] bool is_whole() const;
  /// Why no deeper cutoff can be tried.
  [[nodiscard]] std::string describe_limit() const;

  /// The deepest usable cutoff, just short of where the profile or the coordinate ends.
  [[nodiscard]] double deepest() const;
  /// `wanted`, unless that goes most of the way from `from` to that end.
  [[nodiscard]] double towards(double from, double wanted) const;

  /// The crowding that resolves a layer of the relative width `gap` at the cutoff.
  [[nodiscard]] double crowding(double gap) const;
  /// Adds intervals until the grid holds ln C0 this well between its points, or passes the budget.
  /// A narrow feature would otherwise fall between the points of both runs of a pair.
  [[nodiscard]] adm::Setup holding_data(double u0, int intervals, double crowding,
                                        double accuracy = fine_data) const;
  /// For a run that follows the boundary to late times, through the layer at its cutoff. That lies
  /// the share `margin` inside the event horizon.
  [[nodiscard]] adm::Setup for_boundary(double u0, double margin, int intervals) const;
  /// For a run that ends early, and whose rays and horizons are read to many digits.
  [[nodiscard]] adm::Setup for_rays(double u0, double margin) const;

 private:
  /// How closely a grid holds ln C0: in a run that only steers or checks, and in one that gives
  /// values.
  static constexpr double rough_data = 5e-8;
  static constexpr double fine_data = 1e-9;

  [[nodiscard]] bool ends_by_stretch() const { return stretch() * profile_->reach() > 1; }
  [[nodiscard]] double end() const { return ends_by_stretch() ? 1 / stretch() : profile_->reach(); }
  [[nodiscard]] adm::Setup exactly(double u0, int intervals, double crowding) const;
  [[nodiscard]] double crowding_of_data(double u0, int intervals) const;

  const profile::Profile* profile_;
  adm::Lapse lapse_;
  Settings settings_;
};

}  // namespace adsweep::tuning
