#include "adsweep/probes/points.hpp"

#include <fmt/format.h>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::probes {
namespace {

/// Beyond this range, the powers of a length in a surface's equations may overflow.
constexpr double least_number = 1e-12, greatest_number = 1e12;

}  // namespace

void check(std::string_view name, const std::vector<double>& list) {
  if (list.empty()) throw InputError(fmt::format("a probe needs at least one {}", name));
  for (const double number : list) {
    if (!(number > 0)) {
      throw InputError(fmt::format("a probe's {} must be positive, not {:g}", name, number));
    }
    if (number < least_number || number > greatest_number) {
      throw InputError(fmt::format("a probe's {} must be from {:g} to {:g}, not {:g}", name,
                                   least_number, greatest_number, number));
    }
  }
}

Kind parse_kind(std::string_view name) {
  std::vector<std::string> names;
  for (const KindInfo& info : kind_infos) {
    if (info.name == name) return static_cast<Kind>(names.size());
    names.emplace_back(info.name);
  }
  throw InputError(fmt::format("'{}' is no kind of probe. The kinds are {}.{}", printable(name),
                               join(names, ", "), suggestion(name, names)));
}

void check(const std::vector<Request>& requests) {
  std::size_t count = 0;
  for (const Request& request : requests) {
    check("length", request.lengths);
    check("tau", request.times);
    count += request.lengths.size() * request.times.size();
  }
  if (count > most_points) {
    throw InputError(
        fmt::format("the probes have {} points, and at most {} are allowed", count, most_points));
  }
}

std::vector<Point> points_of(const std::vector<Request>& requests) {
  std::vector<Point> points;
  for (const Request& request : requests) {
    for (const double length : request.lengths) {
      for (const double tau : request.times) points.push_back({request.kind, tau, length});
    }
  }
  return points;
}

}  // namespace adsweep::probes
