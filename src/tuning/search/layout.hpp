#pragma once

#include "adsweep/tuning/run.hpp"

namespace adsweep::tuning {

/// How much an ADM run must get right.
enum class Purpose {
  boundary,  ///< it follows the boundary to late times, through the layer at the cutoff
  bulk       ///< it ends early, and its rays and horizons are read to many digits
};

/// Lays out the ADM runs of one task: where a cutoff can lie, and what grid it needs.
class Layout {
 public:
  Layout(const profile::Profile& profile, adm::Lapse lapse, const Settings& settings);

  [[nodiscard]] const profile::Profile& profile() const { return *profile_; }
  /// Lapses 1 to 3 run into singularities of the gauge, which no grid resolves.
  [[nodiscard]] bool may_end_early() const { return lapse_ != adm::Lapse::fourth; }
  [[nodiscard]] double stretch() const { return stretch_; }
  /// Whether the stretched coordinate ends before the profile does.
  [[nodiscard]] bool ends_by_stretch() const { return stretch_ * profile_->reach() > 1; }

  /// The deepest usable cutoff, just short of where the profile or the coordinate ends.
  [[nodiscard]] double deepest() const;
  /// `wanted`, unless that goes most of the way from `from` to that end.
  [[nodiscard]] double towards(double from, double wanted) const;

  /// The crowding that resolves a layer of the relative width `gap` at the cutoff.
  [[nodiscard]] double crowding(Purpose purpose, double gap, int intervals) const;
  /// On exactly these intervals.
  [[nodiscard]] adm::Setup exactly(double u0, int intervals, double crowding) const;
  /// The same on as many more as it takes to hold the initial data, up to the budget and one more.
  [[nodiscard]] adm::Setup fitted(Purpose purpose, adm::Setup setup) const;
  /// All three, for a cutoff that lies the share `margin` inside the event horizon.
  [[nodiscard]] adm::Setup setup(Purpose purpose, double u0, double margin, int intervals) const;

 private:
  [[nodiscard]] double end() const;
  [[nodiscard]] double crowding_of_data(double u0, int intervals) const;

  const profile::Profile* profile_;
  adm::Lapse lapse_;
  double stretch_;
  double most_points_;
};

/// The next fast size that is at least this factor larger.
inline int next_size(int intervals, double factor) {
  return spectral::fast_size(factor * intervals);
}

/// The closer a witness, the less its own error swells the estimate of an ADM series' error.
inline constexpr double witness_growth = 1.08;

/// Two runs that are read in the bulk differ by at least a sixth. Closer ones share too much of
/// their error, and can agree on a wrong value.
inline constexpr double bulk_growth = 1.16;

}  // namespace adsweep::tuning
