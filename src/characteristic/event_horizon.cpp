#include "adsweep/characteristic/event_horizon.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numerics.hpp"

namespace adsweep::characteristic {
namespace {

/// The light is followed by an Adams-Moulton method on the rays' own times, which needs no
/// interpolation between rays. Through this many rays it is stable, and as accurate as the
/// evolution. The error of its start, at lower order, dies away with that of `last_rho`.
constexpr std::size_t adams_points = 9;

/// The weights of f(times[k]) in the integral of f from times[0] to times[1].
std::array<double, adams_points> adams_weights(std::span<const double> times) {
  // Five-point Gauss-Legendre quadrature is exact for the polynomial through nine points.
  constexpr std::array<std::array<double, 2>, 5> gauss{{{-0.906179845938664, 0.23692688505618908},
                                                        {-0.5384693101056831, 0.47862867049936647},
                                                        {0, 0.5688888888888889},
                                                        {0.5384693101056831, 0.47862867049936647},
                                                        {0.906179845938664, 0.23692688505618908}}};
  const double half = (times[1] - times[0]) / 2;
  std::array<double, adams_points> weights{};
  for (const auto& [node, weight] : gauss) {
    const double at = times[0] + half * (1 + node);
    double product = weight * half;
    for (const double time : times) product *= at - time;
    for (std::size_t k = 0; k < times.size(); ++k) weights[k] += product / (at - times[k]);
  }
  for (std::size_t k = 0; k < times.size(); ++k) {
    double product = 1;
    for (std::size_t j = 0; j < times.size(); ++j) product *= j == k ? 1 : times[k] - times[j];
    weights[k] /= product;
  }
  return weights;
}

}  // namespace

void History::record(const Evolution& evolution) {
  if (evolution.is_moving() && !rays_.empty() && rays_.back().rho.empty()) {
    throw InputError("a history cannot go from a linear grid to a moving one");
  }
  const int n = evolution.grid().points();
  const double* mass = evolution.system()[System::mass];
  const double* rho = evolution.system()[System::radius];
  times_.push_back(evolution.time());
  rays_.push_back({&evolution.grid(),
                   rho[n - 1],
                   {mass, mass + n},
                   {rho, rho + (evolution.is_moving() ? n : 0)},
                   evolution.label()});
}

double History::Ray::locate(double at) const {
  return rho.empty() ? at / depth : grid->locate(rho.data(), at);
}

double History::speed_at(std::size_t ray, double rho) const {
  const Ray& own = rays_[ray];
  return outgoing_speed(times_[ray], rho, own.grid->interpolate(own.mass.data(), own.locate(rho)));
}

/// rho on a ray, from that on the next one and the speeds on all later ones.
double History::step_back(std::size_t ray, double rho, std::span<const double> speed) const {
  const auto times = std::span(times_).subspan(ray, std::min(adams_points, times_.size() - ray));
  const auto weights = adams_weights(times);
  for (std::size_t k = 1; k < times.size(); ++k) rho -= weights[k] * speed[ray + k];
  // The equation is so nearly linear that three steps of the secant method solve it.
  const auto residual = [&](double at) { return at - rho + weights[0] * speed_at(ray, at); };
  double before = rho - weights[0] * speed[ray + 1];
  double residual_before = residual(before);
  double at = before - residual_before;
  for (int round = 0; round < 3; ++round) {
    const double now = residual(at);
    if (now == residual_before) break;
    const double step = now * (at - before) / (now - residual_before);
    before = std::exchange(at, at - step);
    residual_before = now;
  }
  return at;
}

std::vector<double> History::trace_back(double last_rho) const {
  const std::size_t count = times_.size();
  std::vector<double> rho(count, missing);
  std::vector<double> speed(count);
  double label = missing;  // of the light, from the last moving grid on
  for (std::size_t i = count; i-- > 0;) {
    const Ray& ray = rays_[i];
    const double at =
        !std::isnan(label)
            ? ray.grid->interpolate(ray.rho.data(), (label - ray.label.offset) / ray.label.span)
        : i + 1 == count ? last_rho
                         : step_back(i, rho[i + 1], speed);
    if (!(at > 0 && at <= ray.depth)) break;
    rho[i] = at;
    if (ray.rho.empty()) {
      speed[i] = speed_at(i, at);
    } else if (std::isnan(label)) {
      label = ray.label.offset + ray.label.span * ray.locate(at);
    }
  }
  return rho;
}

}  // namespace adsweep::characteristic
