#pragma once

/// Non-local probes: extremal surfaces in the bulk whose two ends lie on the boundary at one tau.
/// docs/probes.md defines each kind, its units and what is subtracted.

#include <array>
#include <string_view>
#include <vector>

#include "adsweep/base/numbers.hpp"

namespace adsweep::probes {

enum class Kind { geodesic, wilson, wilson_long_y, strip, geodesic_y, wilson_y, strip_y };

struct KindInfo {
  std::string_view name;
  int transverse;          ///< m: the transverse directions along which the surface extends
  int longitudinal;        ///< j: 1 if it extends along the rapidity, else 0
  bool apart_in_rapidity;  ///< otherwise its ends are apart in a transverse direction

  /// n = 1 + m + j.
  [[nodiscard]] constexpr int dimension() const { return 1 + transverse + longitudinal; }
};

/// In the order of the enumeration.
inline constexpr std::array<KindInfo, 7> kind_infos{{
    {"geodesic", 0, 0, false},
    {"wilson", 1, 0, false},
    {"wilson_long_y", 0, 1, false},
    {"strip", 1, 1, false},
    {"geodesic_y", 0, 0, true},
    {"wilson_y", 1, 0, true},
    {"strip_y", 2, 0, true},
}};

constexpr const KindInfo& info_of(Kind kind) {
  return kind_infos.at(static_cast<std::size_t>(kind));
}

/// Throws InputError, with the names that exist, for any other name.
Kind parse_kind(std::string_view name);

/// One kind of surface, at every pair of a length and a time.
struct Request {
  Kind kind = Kind::geodesic;
  std::vector<double> lengths;  ///< for the kinds that end in _y, differences of rapidity
  std::vector<double> times;

  bool operator==(const Request&) const = default;
};

/// The most points that may be asked of one state.
inline constexpr int most_points = 100'000;

/// Throws InputError, with this name, if the list of lengths or times is empty or holds a number
/// that is not positive.
void check(std::string_view name, const std::vector<double>& list);

/// Checks each list, and throws InputError if there are more than most_points points in all.
void check(const std::vector<Request>& requests);

/// Why a point is not ok.
enum class Cause {
  none,
  tolerance,
  too_early,
  too_late,
  too_deep,
  too_long,
  competing,
  no_bulk,
  uncertain
};

struct CauseInfo {
  std::string_view name;
  std::string_view status;  ///< a point that is unresolved has no value
  std::string_view message;
};

/// In the order of the enumeration.
inline constexpr std::array<CauseInfo, 9> cause_infos{{
    {"", "ok", ""},
    {"tolerance", "imprecise",
     "the error of the excess is above the tolerance; try a larger tolerance or a later time"},
    {"too-early", "unresolved",
     "the tip lies before the first ray of the run; try a later time or a shorter length"},
    {"too-late", "unresolved", "the state cannot be followed for so long; try an earlier time"},
    {"too-deep", "unresolved",
     "the surface goes deeper behind the horizon than the run; try a shorter length"},
    {"too-long", "unresolved",
     "the surface hugs its limiting depth more closely than rounding allows; try a shorter length"},
    {"competing", "unresolved",
     "several surfaces have these ends and not all were found; try another time or length"},
    {"no-bulk", "unresolved", "no run gives this part of the bulk; adsweep probe tells why"},
    {"uncertain", "imprecise", "the runs have failed a check; adsweep probe tells which"},
}};

constexpr const CauseInfo& info_of(Cause cause) {
  return cause_infos.at(static_cast<std::size_t>(cause));
}

/// One surface, in units of T(0) = 1.
struct Point {
  Kind kind = Kind::geodesic;
  double tau = missing;
  double length = missing;
  Cause cause = Cause::no_bulk;
  Estimate value{};   ///< the renormalised area
  Estimate excess{};  ///< over empty AdS, with the same ends
  /// The ingoing ray of the turning point, and its z in the affine gauge of tuning::Metric.
  double tau_tip = missing, z_tip = missing;
};

/// The points of the requests, without values: by request, then by length, then by time.
std::vector<Point> points_of(const std::vector<Request>& requests);

/// A place on the half of a surface that leads from its tip to one end, for figures.
struct PathPoint {
  int point = 0;  ///< the index of the Point
  double tau = missing;
  double x = missing;    ///< the distance or the rapidity from the middle
  double rho = missing;  ///< the areal depth: the area density is (tau + rho)/rho^3
};

}  // namespace adsweep::probes
