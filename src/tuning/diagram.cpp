#include "adsweep/tuning/diagram.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/rays.hpp"

namespace adsweep::tuning {
namespace {

using horizon::Direction;
using horizon::Spacetime;

/// A diagram has this many columns and at most as many rows, and a ray half as many segments.
constexpr int pixels = 160;

Curve trace(const Spacetime& spacetime, Direction direction, double t, double r, double until) {
  const int segments = pixels / 2;
  const double dt = (until - t) / segments;
  Curve curve{{spacetime.depth(r)}, {t}};
  for (int i = 0; i < segments && r >= 0; ++i) {
    const double next = horizon::follow_ray(spacetime, direction, t, r, t + dt);
    t += next < 0 ? dt * r / (r - next) : dt;
    r = next;
    curve.u.push_back(spacetime.depth(std::max(r, 0.0)));
    curve.t.push_back(t);
  }
  return curve;
}

void add_horizon(const Spacetime& spacetime, Diagram& diagram) {
  std::map<double, double> times;  // by u: the horizon is spacelike, so it has one time at each
  for (int slice = 0; slice < spacetime.slices(); ++slice) {
    const auto [outer, inner] = horizon::apparent_horizon(spacetime, slice);
    if (std::isnan(outer + inner)) continue;
    const double t = spacetime.times()[slice];
    for (const double r : {outer, inner}) times[spacetime.depth(r)] = t;
    if (slice + 1 == spacetime.slices()) {
      diagram.shot_back = trace(spacetime, Direction::outgoing, t, outer, 0);
    }
  }
  for (const auto& [u, t] : times) {
    diagram.apparent_horizon.u.push_back(u);
    diagram.apparent_horizon.t.push_back(t);
  }
}

/// The metric on the slices and at the gaps of the diagram. The run's own functions belong to the
/// stretched coordinate, which is `ratio` times the profile's u.
void add_metric(const Spacetime& spacetime, double stretch, const std::vector<int>& slices,
                const std::vector<double>& gaps, Diagram& diagram) {
  const spectral::Grid& grid = spacetime.grid();
  for (auto* function : {&diagram.alpha, &diagram.b, &diagram.c, &diagram.d}) {
    function->resize(slices.size());
  }
  for (const double gap : gaps) {
    const double ratio = 1 + stretch * grid.u0() * (1 - gap);
    const std::vector<double> weights = grid.weights(grid.locate(gap));
    diagram.a.push_back(std::sin(pi / 2 * gap) / std::sqrt(ratio));
    for (std::size_t i = 0; i < slices.size(); ++i) {
      const auto read = [&](Spacetime::Field field) {
        return std::transform_reduce(weights.begin(), weights.end(),
                                     spacetime.values(slices[i], field), 0.0);
      };
      const double log_area = read(Spacetime::log_area);
      const double shear = read(Spacetime::shear);
      const double d = std::exp(read(Spacetime::log_d));
      diagram.alpha[i].push_back(spacetime.has_unit_speed() ? d : d * read(Spacetime::speed));
      diagram.b[i].push_back(std::exp((log_area - 2 * shear) / 3));
      diagram.c[i].push_back(std::exp((log_area + shear) / 3) / std::sqrt(ratio));
      diagram.d[i].push_back(d * ratio);
    }
  }
}

}  // namespace

Diagram draw_diagram(const profile::Profile& profile, const adm::Setup& setup) {
  constexpr int rays = 12;
  const Run run = run_evolution(
      profile, setup,
      {.w = 2, .work = Settings{}.max_work, .with_curvature = true, .with_log_d = true});
  const Spacetime& spacetime = run.spacetime;

  Diagram diagram;
  std::vector<double> gaps;
  for (int j = 0; j < pixels; ++j) {
    const double gap = 1 - square(static_cast<double>(j) / pixels);
    diagram.u.push_back(spacetime.depth(spacetime.place(gap)));
    gaps.push_back(gap);
  }
  std::vector<int> slices;
  const int stride = 1 + spacetime.slices() / pixels;
  for (int slice = 0; slice < spacetime.slices(); ++slice) {
    if (slice > 0 && (spacetime.slices() - 1 - slice) % stride != 0) continue;
    slices.push_back(slice);
    diagram.t.push_back(spacetime.times()[slice]);
    diagram.tau.push_back(spacetime.proper_times()[slice]);
    auto& row = diagram.curvature.emplace_back();
    for (const double gap : gaps) row.push_back(spacetime.curvature_at(slice, gap));
  }
  add_metric(spacetime, setup.stretch, slices, gaps, diagram);
  add_horizon(spacetime, diagram);
  for (int i = 1; i < rays; ++i) {
    const double r = spacetime.place(1 - square(static_cast<double>(i) / rays));
    diagram.outgoing_rays.push_back(trace(spacetime, Direction::outgoing, 0, r, diagram.t.back()));
  }
  if (const auto crossing = horizon::cross_horizon(spacetime, 0)) {
    diagram.ingoing = trace(spacetime, Direction::ingoing, 0, 0, crossing->t);
  }
  return diagram;
}

}  // namespace adsweep::tuning
