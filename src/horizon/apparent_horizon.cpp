#include "adsweep/horizon/apparent_horizon.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/rays.hpp"

namespace adsweep::horizon {
namespace {

/// Whether the expansion is negative at r, judged cheaply by linear interpolation between grid
/// points.
bool seems_trapped(const Spacetime& spacetime, int slice, double r) {
  const auto& places = spacetime.places();
  const auto above = std::upper_bound(places.begin() + 1, places.end() - 1, r);
  const int j = static_cast<int>(above - places.begin());
  const double share = (r - places[j - 1]) / (places[j] - places[j - 1]);
  return (1 - share) * spacetime.expansion_at_point(slice, j - 1) +
             share * spacetime.expansion_at_point(slice, j) <
         0;
}

/// An ingoing ray on the slices around its crossing.
struct Path {
  std::vector<double> t, r, expansion, log_entropy, curvature;
};

std::optional<Crossing> locate(const Path& path, int points) {
  const auto trapped = std::find_if(path.expansion.begin(), path.expansion.end(),
                                    [](double value) { return value < 0; });
  if (trapped == path.expansion.begin() || trapped == path.expansion.end()) return std::nullopt;
  const auto i = trapped - path.expansion.begin();
  const double t =
      find_root([&](double at) { return interpolate(path.t, path.expansion, at, points); },
                path.t[i - 1], path.t[i]);
  if (std::isnan(t)) return std::nullopt;
  const Stencil stencil(path.t, t, points);
  return Crossing{t,
                  stencil.apply(path.r.data()),
                  {std::exp(stencil.apply(path.log_entropy.data())), 0},
                  path.curvature.empty() ? missing : stencil.apply(path.curvature.data())};
}

}  // namespace

Branches apparent_horizon(const Spacetime& spacetime, int slice) {
  const auto& grid = spacetime.grid();
  const auto trapped = [&](int j) { return spacetime.expansion_at_point(slice, j) < 0; };
  const auto zero_before = [&](int j) {
    if (j == grid.points()) return missing;
    return spacetime.place(find_root([&](double gap) { return spacetime.expansion(slice, gap); },
                                     grid.gap(j), grid.gap(j - 1)));
  };
  int j = 1;
  while (j < grid.points() && !trapped(j)) ++j;
  const double outer = zero_before(j);
  while (j < grid.points() && trapped(j)) ++j;
  return {outer, zero_before(j)};
}

std::optional<Crossing> cross_horizon(const Spacetime& spacetime, double tau) {
  constexpr int points = 10;
  constexpr int margin = points / 2 + 1;
  const auto& times = spacetime.times();
  const double start = boundary_time(spacetime, tau);
  if (std::isnan(start)) return std::nullopt;
  const int first =
      static_cast<int>(std::upper_bound(times.begin(), times.end(), start) - times.begin());
  std::vector<double> places;
  int end = spacetime.slices();
  bool met = false;
  for (int i = first; i < end; ++i) {
    places.push_back(follow_ray(spacetime, Direction::ingoing, i == first ? start : times[i - 1],
                                i == first ? 0 : places.back(), times[i]));
    if (!met && seems_trapped(spacetime, i, places.back())) {
      met = true;
      end = std::min(end, i + margin);
    }
  }
  if (!met) return std::nullopt;

  Path path;
  for (int i = std::max(first, end - 2 * margin); i < end; ++i) {
    const double gap = spacetime.gap(places[i - first]);
    path.t.push_back(times[i]);
    path.r.push_back(places[i - first]);
    path.expansion.push_back(spacetime.expansion(i, gap));
    // The factor u^(3/2) is singular where the ray starts, and would spoil the interpolation.
    path.log_entropy.push_back(
        std::log(spacetime.entropy(i, gap) * std::pow(1 - gap, 1.5) / times[i]));
    if (spacetime.has_curvature()) path.curvature.push_back(spacetime.curvature_at(i, gap));
  }
  const int count = std::min<int>(points, static_cast<int>(path.t.size()));
  if (count < points / 2) return std::nullopt;
  const auto estimate = [&](int order) {
    auto crossing = locate(path, order);
    if (crossing)
      crossing->entropy.value *= crossing->t / std::pow(1 - spacetime.gap(crossing->r), 1.5);
    return crossing;
  };
  auto best = estimate(count);
  for (const int lower : {count - 1, count - 2}) {
    const auto rough = estimate(lower);
    if (!best || !rough) return std::nullopt;
    best->entropy.error =
        std::max(best->entropy.error, std::abs(best->entropy.value - rough->entropy.value));
  }
  return best->entropy.established() ? best : std::nullopt;
}

}  // namespace adsweep::horizon
