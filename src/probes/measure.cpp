#include "probes/measure.hpp"

#include <algorithm>
#include <span>

#include "probes/family.hpp"
#include "probes/vacuum.hpp"

namespace adsweep::probes {
namespace {

/// How far the bulk goes on past the latest time, as a factor.
constexpr double time_margin = 1.1;
/// The rounding of an area, as a share of the size of its terms.
constexpr double area_rounding = 4e-15;
/// The excess goes as at most this power of the time or the length.
constexpr double steepest_power = 4;
/// Figures need few paths. With more points than this, evenly chosen ones keep theirs.
constexpr std::size_t most_paths = 24;

/// Sets the values of a point from a surface that has nearly its ends.
Point evaluated(Point point, const Shot& shot, Vacuum& vacuum) {
  const Vacuum::Surface empty = vacuum.with_ends(shot.tau, shot.length);
  const double rounding = area_rounding * (std::abs(empty.area) + empty.momentum * shot.length);
  const double length_miss = point.length - shot.length;
  // This bounds the error of the first-order excess, since p l is the size of the area's terms.
  const double second_order = square(shot.deformation) * shot.momentum * shot.length;
  double miss = std::abs(shot.tau / point.tau - 1);
  if (second_order < rounding) {
    point.excess = {shot.first_order_excess, second_order};
    miss += std::abs(length_miss) / point.length;
  } else {
    point.excess = {shot.area - empty.area + (shot.momentum - empty.momentum) * length_miss,
                    rounding};
    miss += square(length_miss / point.length);
  }
  point.excess.error += steepest_power * miss * std::abs(point.excess.value);
  point.value = {vacuum.with_ends(point.tau, point.length).area + point.excess.value,
                 point.excess.error + rounding};
  point.cause = point.value.established() ? Cause::none : Cause::too_long;
  return point;
}

}  // namespace

double last_tau_needed(const std::vector<Request>& requests) {
  double latest = 0;
  for (const Request& request : requests) {
    latest = std::max(latest, std::ranges::max(request.times));
  }
  return time_margin * latest;
}

Measurement measure(const Bulk& bulk, const std::vector<Request>& requests,
                    const Resolution& resolution, const std::function<void()>& poll) {
  Measurement result{points_of(requests), {}};
  const std::size_t count = result.points.size();
  std::size_t index = 0;
  for (const Request& request : requests) {
    Shooter shooter(bulk, request.kind, resolution);
    Vacuum vacuum(request.kind, resolution);
    const auto [earliest, latest] = std::ranges::minmax(request.times);
    for (const double length : request.lengths) {
      Family family(bulk, shooter, resolution, length, earliest, latest);
      for (const std::size_t end = index + request.times.size(); index < end; ++index) {
        if (poll) poll();
        Point& point = result.points[index];
        const Candidates candidates = family.ending_at(point.tau);
        point.cause = candidates.cause;
        if (candidates.shots.empty()) continue;

        const Shot least = std::ranges::min(candidates.shots, {}, &Shot::area);
        point = evaluated(point, least, vacuum);
        point.tau_tip = least.tip.tau;
        point.z_tip = affine_z(bulk, least.tip.tau, std::exp(least.tip.log_rho));
        if ((index + 1) * most_paths / count > index * most_paths / count) {
          const std::size_t first = result.paths.size();
          shooter.shoot(least.tip, &result.paths);
          for (PathPoint& place : std::span(result.paths).subspan(first)) {
            place.point = static_cast<int>(index);
          }
        }
      }
    }
  }
  return result;
}

}  // namespace adsweep::probes
