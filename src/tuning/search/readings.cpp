#include "tuning/search/readings.hpp"

#include "adsweep/horizon/apparent_horizon.hpp"

namespace adsweep::tuning {

int count_of_rays(double span, const Resolution& resolution) {
  // This many interpolate s(tau) about as well as the run of that level knows it.
  constexpr double rays_per_span = 16;
  return static_cast<int>(rays_per_span * resolution.growth * (1 + span));
}

hydro::TimeSeries trace_apparent_horizon(const horizon::Spacetime& spacetime, const TimeGrid& grid,
                                         double last_tau, const Resolution& resolution) {
  const double span = std::log1p(last_tau / grid.scale);
  const int count = count_of_rays(span, resolution);
  hydro::TimeSeries samples(count);
  for (int i = 0; i < count; ++i) {
    // The rays crowd at both ends, where interpolation is one-sided.
    const double share = square(std::sin(pi * i / (2 * (count - 1))));
    samples[i].tau = i + 1 == count ? last_tau : grid.scale * std::expm1(span * share);
    if (const auto crossing = horizon::cross_horizon(spacetime, samples[i].tau)) {
      samples[i].s = crossing->entropy.value;
      samples[i].curvature = crossing->curvature;
    }
  }
  return samples;
}

}  // namespace adsweep::tuning
