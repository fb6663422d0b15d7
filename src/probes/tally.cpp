#include "probes/tally.hpp"

#include <algorithm>

namespace adsweep::probes {
namespace {

/// How far the bulk goes on past the latest time, as a factor.
constexpr double time_margin = 1.1;
/// The finer level is usually ten times nearer the truth than the coarser. This factor on their
/// difference also covers a pair in which it is no nearer.
constexpr double difference_factor = 2;
/// Figures need few paths, and each takes as much room as ten points.
constexpr std::size_t most_paths = 24;

Reading unmeasured(const Reading& reading, Cause cause = Cause::no_bulk) {
  const Point& point = reading.point;
  return {.point = {point.kind, point.tau, point.length, cause}, .wants_path = reading.wants_path};
}

}  // namespace

Tally::Tally(const std::vector<Request>& requests, double tolerance) : tolerance_(tolerance) {
  check(requests);
  const std::vector<Point> points = points_of(requests);
  const std::size_t count = points.size();
  for (std::size_t i = 0; i < count; ++i) {
    best_.push_back(
        {.point = points[i], .wants_path = (i + 1) * most_paths / count > i * most_paths / count});
  }
  is_open_.assign(count, true);
}

double Tally::last_tau_needed() const {
  double latest = 0;
  for (std::size_t i = 0; i < best_.size(); ++i) {
    if (is_open_[i]) latest = std::max(latest, best_[i].point.tau);
  }
  return time_margin * latest;
}

Tally::Level Tally::measure(const Bulk& bulk, double level,
                            const std::function<void()>& poll) const {
  std::vector<Reading> readings;
  for (std::size_t i = 0; i < best_.size(); ++i) {
    if (is_open_[i]) readings.push_back(unmeasured(best_[i]));
  }
  readings = probes::measure(bulk, std::move(readings), resolution_at(level), poll);
  Level by_index;
  auto next = readings.begin();
  for (std::size_t i = 0; i < best_.size(); ++i) {
    if (is_open_[i]) by_index.emplace_hint(by_index.end(), i, std::move(*next++));
  }
  return by_index;
}

double Tally::add(const Level& fine, const Level& coarse, const BulkAccuracy& bulk) {
  double worst = 0;
  for (auto [index, reading] : fine) {
    Point& point = reading.point;
    const Point& other = coarse.at(index).point;
    Reading& best = best_[index];
    if (point.cause != Cause::none || other.cause != Cause::none) {
      const Cause cause = point.cause != Cause::none ? point.cause : other.cause;
      if (!best.point.value.established() || cause == Cause::competing) {
        best = unmeasured(best, cause);
      }
      // These two depend on the solver's resolution, so that they stand only if both levels agree.
      is_open_[index] =
          point.cause != other.cause && (cause == Cause::too_long || cause == Cause::competing);
      if (is_open_[index]) worst = std::max(worst, 1.0);
      continue;
    }
    const double of_bulk = reading.size * bulk.error_at(point.tau);
    for (const auto member : {&Point::excess, &Point::value}) {
      (point.*member).error +=
          difference_factor * std::abs((point.*member).value - (other.*member).value) + of_bulk;
    }
    const double error = point.excess.relative_error();
    worst = std::max(worst, error);
    point.cause = !bulk.is_trusted      ? Cause::uncertain
                  : error <= tolerance_ ? Cause::none
                                        : Cause::tolerance;
    is_open_[index] = point.cause != Cause::none;
    if (best.point.cause != Cause::tolerance || point.cause != Cause::tolerance ||
        point.excess.error <= best.point.excess.error) {
      best = std::move(reading);
    }
  }
  return worst;
}

void Tally::end_at(double last_tau) {
  for (std::size_t i = 0; i < best_.size(); ++i) {
    if (!is_open_[i] || time_margin * best_[i].point.tau <= last_tau) continue;
    if (!best_[i].point.value.established()) best_[i] = unmeasured(best_[i], Cause::too_late);
    is_open_[i] = false;
  }
}

void Tally::reopen(const std::vector<Cause>& causes) {
  for (std::size_t i = 0; i < best_.size(); ++i) {
    is_open_[i] = std::ranges::count(causes, best_[i].point.cause) > 0;
  }
}

bool Tally::has(Cause cause) const {
  return std::ranges::any_of(best_, [&](const Reading& own) { return own.point.cause == cause; });
}

std::vector<Point> Tally::points() const {
  std::vector<Point> points(best_.size());
  std::ranges::transform(best_, points.begin(), &Reading::point);
  return points;
}

std::vector<PathPoint> Tally::paths() const {
  std::vector<PathPoint> paths;
  for (std::size_t i = 0; i < best_.size(); ++i) {
    for (PathPoint place : best_[i].path) {
      place.point = static_cast<int>(i);
      paths.push_back(place);
    }
  }
  return paths;
}

double Tally::worst_error() const {
  double worst = missing;
  for (const Reading& reading : best_) {
    const Estimate& excess = reading.point.excess;
    if (excess.established()) worst = std::fmax(worst, excess.relative_error());
  }
  return worst;
}

}  // namespace adsweep::probes
