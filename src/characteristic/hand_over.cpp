#include "adsweep/characteristic/hand_over.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/characteristic/affine.hpp"
#include "adsweep/horizon/rays.hpp"

namespace adsweep::characteristic {
namespace {

using horizon::Spacetime;

/// A first pass at this many times finds the apparent horizon, and how rho grows with t.
constexpr int scouting_points = 40;
/// The mass is read where a is at least this. Nearer to the ADM run's edge it loses three digits.
constexpr double least_a = 0.2;
/// The mass is read at about this many places on the deeper half of the ray, which averages out
/// rounding.
constexpr std::size_t mass_points = 48;

/// The i-th of `count` Chebyshev points in (0, 1], counted from 1.
double crowded(int i, int count) { return square(std::sin(pi * i / (2 * count))); }

double a_at(double gap) { return std::sin(pi / 2 * gap); }

/// In terms of the two parts of adm::Expansion, |grad ln S|^2 = (radial^2 - u temporal^2)/(t a)^2.
/// It is negative where surfaces are trapped.
double gradient_squared(const Spacetime& spacetime, double t, double gap) {
  const auto [temporal, radial] =
      spacetime.values_at(t, gap, {Spacetime::temporal, Spacetime::radial});
  const double u = spacetime.grid().u0() * (1 - gap);
  return (square(radial) - u * square(temporal)) / square(t * a_at(gap));
}

}  // namespace

HandOver::Path HandOver::sample(const Spacetime& spacetime, double start, double tau,
                                const std::vector<double>& times, double knee) {
  Path path;
  double last_t = start;
  double last_r = 0;
  for (const double time : times) {
    last_r = horizon::follow_ray(spacetime, horizon::Direction::ingoing, last_t, last_r, time);
    last_t = time;
    // Near the boundary, rounding the gap 1 - u/u0 changes u by a large share of itself. So r is
    // computed back from the rounded gap, and the time is shifted to stay on the ray.
    const double gap = spacetime.gap(last_r);
    const double r = spacetime.place(gap);
    const double t = time + (r - last_r) / spacetime.light_speed(time, r);
    const auto [log_area, shear] =
        spacetime.values_at(t, gap, {Spacetime::log_area, Spacetime::shear});
    const double u = spacetime.grid().u0() * (1 - gap);
    const double ta = t * a_at(gap);
    const double rho = radius_of_area(tau, ta * std::exp(log_area) / (u * std::sqrt(u)));
    if (!(rho > (path.rho.empty() ? 0 : path.rho.back()) && std::isfinite(rho + shear))) break;
    path.t.push_back(t);
    path.r.push_back(r);
    path.gap.push_back(gap);
    path.rho.push_back(rho);
    path.shear.push_back(2.0 / 3 * (shear + std::log((tau + rho) / ta)));
    path.along.push_back(std::isnan(knee) ? rho : KneeMap{knee, 1}.x(std::sqrt(u)));
  }
  return path;
}

std::optional<HandOver> HandOver::follow(const Spacetime& spacetime, double start, double end,
                                         int points, const RayLayout& layout) {
  if (spacetime.slices() == 0) return std::nullopt;
  if (!(0 < start && start < end && end <= spacetime.times().back())) return std::nullopt;
  const double tau =
      interpolate(spacetime.times(), spacetime.proper_times(), start, Stencil::most_points);
  std::vector<double> times;
  for (int i = 1; i <= scouting_points; ++i) {
    times.push_back(start + (end - start) * crowded(i, scouting_points));
  }
  Path scout = sample(spacetime, start, tau, times, layout.knee);
  if (scout.t.size() < scouting_points / 4) return std::nullopt;

  double depth = scout.rho.back();
  bool trapped = false;
  std::vector<double> gradient;
  for (std::size_t i = 0; i < scout.t.size() && !trapped; ++i) {
    gradient.push_back(gradient_squared(spacetime, scout.t[i], scout.gap[i]));
    trapped = i > 0 && gradient[i] < 0;
    if (!trapped) continue;
    const double horizon = std::lerp(scout.rho[i - 1], scout.rho[i],
                                     gradient[i - 1] / (gradient[i - 1] - gradient[i]));
    depth = std::min(depth, (1 + layout.overshoot) * horizon);
  }

  // The points need only lie roughly like Chebyshev points in x, but they must rise.
  scout.t.insert(scout.t.begin(), start);
  scout.rho.insert(scout.rho.begin(), 0);
  scout.along.insert(scout.along.begin(), 0);
  const double last = interpolate(scout.rho, scout.along, depth, 2);
  times.clear();
  for (int i = 1; i <= points; ++i) {
    times.push_back(interpolate(scout.along, scout.t, last * crowded(i, points), 2));
  }
  Path path = sample(spacetime, start, tau, times, layout.knee);
  if (path.t.size() < times.size()) return std::nullopt;
  std::vector<double> x;
  if (!std::isnan(layout.knee)) {
    for (const double along : path.along) x.push_back(along / path.along.back());
  }
  RayFit fit(tau, x, path.rho, path.shear);
  return HandOver(spacetime, tau, trapped, std::move(path), std::move(fit));
}

HandOver::HandOver(const Spacetime& spacetime, double tau, bool trapped, Path path, RayFit fit)
    : spacetime_(&spacetime),
      tau_(tau),
      trapped_(trapped),
      path_(std::move(path)),
      fit_(std::move(fit)) {}

RayData HandOver::data(int degree) const {
  RayData data = fit_.data(degree);
  data.mass = mass(data).value;
  return data;
}

double HandOver::mismatch(int degree) const { return mass(fit_.data(degree)).relative_error(); }

Estimate HandOver::mass(const RayData& data) const {
  std::size_t end = path_.t.size();
  while (end > 1 && a_at(path_.gap[end - 1]) < least_a) --end;
  std::vector<Gradient> gradients;
  for (std::size_t i = end / 2; i < end; i += 1 + end / (2 * mass_points)) {
    gradients.push_back({path_.rho[i], gradient_squared(*spacetime_, path_.t[i], path_.gap[i])});
  }
  return mass_from_gradients(data, gradients);
}

std::array<double, 2> HandOver::event_at(double rho) const { return event_along(path_.rho, rho); }

std::array<double, 2> HandOver::event_on_grid(double x) const {
  return event_along(path_.along, x * path_.along.back());
}

std::array<double, 2> HandOver::event_along(const std::vector<double>& places, double at) const {
  if (!(at >= 0 && at <= places.back())) return {missing, missing};
  // Where the ray nears the run's edge, t grows as a logarithm and interpolates poorly. Taking r
  // from the ray itself keeps the event on it, where an error of t matters little.
  const auto next = std::upper_bound(places.begin() + 1, places.end() - 1, at) - places.begin();
  const double t = std::min(interpolate(places, path_.t, at, Stencil::most_points), path_.t[next]);
  return {t, horizon::follow_ray(*spacetime_, horizon::Direction::ingoing, path_.t[next - 1],
                                 path_.r[next - 1], t)};
}

}  // namespace adsweep::characteristic
