#pragma once

#include <map>

#include "probes/measure.hpp"

namespace adsweep::probes {

/// The best that pairs of resolutions have shown of each point. A point is open while a further
/// pair may improve it, and only open points are measured.
class Tally {
 public:
  /// What one level has measured, by the index of the point.
  using Level = std::map<std::size_t, Reading>;

  /// What the runs behind a pair of levels tell of their own accuracy.
  struct BulkAccuracy {
    /// The relative error near the boundary at a tau. A surface meets it at the time of its ends,
    /// and what it meets deeper down shows in the difference of the levels.
    std::function<double(double)> error_at;
    bool is_trusted = true;  ///< whether the runs have passed their checks
  };

  /// Throws InputError if `check` refuses the requests.
  Tally(const std::vector<Request>& requests, double tolerance);

  /// The bulk must go on to this time, so that each open surface has a neighbour on each side.
  /// It is 0 if none is open.
  [[nodiscard]] double last_tau_needed() const;
  [[nodiscard]] Level measure(const Bulk& bulk, double level,
                              const std::function<void()>& poll = {}) const;

  /// Takes in a pair of levels, and returns the largest relative error of an excess that was open.
  /// With a = |fine - coarse|, the bulk's relative error e, and the Reading's own error and size,
  ///
  ///     error = 2 a + own + e size.
  double add(const Level& fine, const Level& coarse, const BulkAccuracy& bulk);

  /// Closes the points that need the bulk beyond this time, as too late.
  void end_at(double last_tau);
  /// Closes all points, but opens those that have one of these causes, for another kind of run.
  void reopen(const std::vector<Cause>& causes);
  [[nodiscard]] bool has(Cause cause) const;

  /// In the order of points_of.
  [[nodiscard]] std::vector<Point> points() const;
  /// The paths of all points with a value or, if there are many points, of evenly chosen ones.
  [[nodiscard]] std::vector<PathPoint> paths() const;
  /// The largest relative error of an excess; missing if no point has a value.
  [[nodiscard]] double worst_error() const;

 private:
  double tolerance_;
  std::vector<Reading> best_;
  std::vector<bool> is_open_;
};

}  // namespace adsweep::probes
