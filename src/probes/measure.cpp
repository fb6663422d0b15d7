#include "probes/measure.hpp"

#include <algorithm>
#include <span>

#include "probes/family.hpp"
#include "probes/vacuum.hpp"

namespace adsweep::probes {
namespace {

/// The rounding of an area, as a share of the size of its terms.
constexpr double area_rounding = 4e-15;
/// The excess goes as at most this power of the time or the length.
constexpr double steepest_power = 4;
/// An excess whose terms do not cancel is about this share of p l times the deformation, or more.
constexpr double least_excess_share = 0.03;
/// The search in empty AdS may add this share of the error that is aimed at.
constexpr double slack_share = 0.1;

/// Sets the values of a point from a surface that has nearly its ends.
void evaluate(Reading& reading, const Shot& shot, Vacuum& vacuum, const Resolution& resolution) {
  Point& point = reading.point;
  const double excess_share = least_excess_share * std::min(1.0, shot.deformation);
  const double slack = slack_share * resolution.aim;
  const Vacuum::Surface empty = vacuum.with_ends(shot.tau, shot.length, slack * excess_share);
  // p l is the size of an area's terms. With the deformation squared, it bounds the second order.
  const double terms = shot.momentum * shot.length;
  const double second_order = square(shot.deformation) * terms;
  const double empty_terms = std::abs(empty.area) + empty.momentum * shot.length;
  const double rounding = area_rounding * (terms + empty_terms);
  const double length_miss = point.length - shot.length;
  double miss = std::abs(shot.tau / point.tau - 1);
  if (second_order < rounding) {
    point.excess = {shot.first_order_excess, second_order};
    miss += std::abs(length_miss) / point.length;
  } else {
    point.excess = {shot.area - empty.area + (shot.momentum - empty.momentum) * length_miss,
                    rounding};
    miss += square(length_miss / point.length);
  }
  reading.size = std::abs(point.excess.value) + excess_share * terms;
  point.excess.error += (resolution.aim + steepest_power * miss) * reading.size;
  point.value = {vacuum.with_ends(point.tau, point.length, slack).area + point.excess.value,
                 point.excess.error + (resolution.aim + area_rounding) * empty_terms};
  point.tau_tip = shot.tip.tau;
}

/// The readings share their kind and their length.
void measure_family(const Bulk& bulk, std::span<Reading> readings, const Resolution& resolution,
                    const std::function<void()>& poll) {
  const Point first = readings.front().point;
  const auto [earliest, latest] = std::ranges::minmax_element(
      readings, {}, [](const Reading& reading) { return reading.point.tau; });
  Shooter shooter(bulk, first.kind, resolution);
  Vacuum vacuum(first.kind, resolution);
  Family family(bulk, shooter, resolution, first.length, earliest->point.tau, latest->point.tau);
  for (Reading& reading : readings) {
    if (poll) poll();
    Point& point = reading.point;
    const Candidates candidates = family.ending_at(point.tau);
    point.cause = candidates.cause;
    if (candidates.shots.empty()) continue;

    const Shot least = std::ranges::min(candidates.shots, {}, &Shot::area);
    evaluate(reading, least, vacuum, resolution);
    point.z_tip = affine_z(bulk, least.tip.tau, std::exp(least.tip.log_rho));
    if (!point.value.established()) {
      point = {point.kind, point.tau, point.length, Cause::too_long};
    } else if (reading.wants_path) {
      shooter.shoot(least.tip, &reading.path);
    }
  }
}

}  // namespace

std::vector<Reading> measure(const Bulk& bulk, std::vector<Reading> readings,
                             const Resolution& resolution, const std::function<void()>& poll) {
  for (auto first = readings.begin(); first != readings.end();) {
    const auto end = std::find_if(first, readings.end(), [&](const Reading& other) {
      return other.point.kind != first->point.kind || other.point.length != first->point.length;
    });
    measure_family(bulk, {first, end}, resolution, poll);
    first = end;
  }
  return readings;
}

}  // namespace adsweep::probes
