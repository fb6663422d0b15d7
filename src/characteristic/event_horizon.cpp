#include "adsweep/characteristic/event_horizon.hpp"

#include <algorithm>
#include <array>
#include <utility>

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
  const double* mass = evolution.system()[System::mass];
  times_.push_back(evolution.time());
  depths_.push_back(evolution.depth());
  grids_.push_back(&evolution.grid());
  masses_.emplace_back(mass, mass + evolution.grid().points());
}

std::vector<double> History::trace_back(double last_rho) const {
  const std::size_t count = times_.size();
  std::vector<double> rho(count, missing);
  std::vector<double> speed(count);
  const auto speed_at = [&](std::size_t i, double at) {
    return outgoing_speed(times_[i], at,
                          grids_[i]->interpolate(masses_[i].data(), at / depths_[i]));
  };
  if (count == 0 || !(last_rho > 0 && last_rho <= depths_.back())) return rho;
  rho.back() = last_rho;
  speed.back() = speed_at(count - 1, last_rho);
  for (std::size_t i = count - 1; i-- > 0;) {
    const auto times = std::span(times_).subspan(i, std::min(adams_points, count - i));
    const auto weights = adams_weights(times);
    double known = rho[i + 1];
    for (std::size_t k = 1; k < times.size(); ++k) known -= weights[k] * speed[i + k];
    // The equation for rho[i] is so nearly linear that three steps of the secant method solve it.
    const auto residual = [&](double at) { return at - known + weights[0] * speed_at(i, at); };
    double before = known - weights[0] * speed[i + 1];
    double residual_before = residual(before);
    double at = before - residual_before;
    for (int round = 0; round < 3; ++round) {
      const double now = residual(at);
      if (now == residual_before) break;
      const double step = now * (at - before) / (now - residual_before);
      before = std::exchange(at, at - step);
      residual_before = now;
    }
    if (!(at > 0 && at <= depths_[i])) break;
    rho[i] = at;
    speed[i] = speed_at(i, at);
  }
  return rho;
}

}  // namespace adsweep::characteristic
