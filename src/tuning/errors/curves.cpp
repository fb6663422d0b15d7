#include "tuning/errors/curves.hpp"

#include <algorithm>
#include <utility>

#include "adsweep/base/numerics.hpp"

namespace adsweep::tuning {

double Track::at(double time) const {
  if (tau.size() < stencil_points || time < tau.front() || time > tau.back()) return missing;
  return interpolate(tau, value, time, stencil_points);
}

void Tracks::add(const hydro::TimeSeries& samples, double hydro::Sample::*member) {
  bool is_open = false;
  for (const hydro::Sample& sample : samples) {
    const bool was_open = std::exchange(is_open, !std::isnan(sample.*member));
    if (!is_open) continue;
    if (!was_open) tracks.emplace_back();
    tracks.back().tau.push_back(sample.tau);
    tracks.back().value.push_back(sample.*member);
  }
}

double Tracks::at(double tau) const {
  for (const Track& track : tracks) {
    if (const double value = track.at(tau); !std::isnan(value)) return value;
  }
  return missing;
}

void Horizons::add(const hydro::TimeSeries& samples) {
  s.add(samples, &hydro::Sample::s);
  curvature.add(samples, &hydro::Sample::curvature);
  s_eh.add(samples, &hydro::Sample::s_eh);
}

std::vector<double> errors_from(const std::vector<double>& differences, double density,
                                const model::Comparison& comparison) {
  const auto reach = static_cast<std::ptrdiff_t>(std::lround(comparison.window * density));
  const auto size = std::ssize(differences);
  std::vector<double> errors;
  for (std::ptrdiff_t i = 0; i < size; ++i) {
    double largest = differences[i];
    for (auto j = std::max<std::ptrdiff_t>(0, i - reach); j < std::min(size, i + reach + 1); ++j) {
      if (differences[j] > largest) largest = differences[j];
    }
    errors.push_back(comparison.factor * largest + comparison.floor);
  }
  return errors;
}

void compare_horizons(hydro::TimeSeries& series, const Horizons& fine, const Horizons& coarse,
                      double density, const model::Comparison& comparison) {
  using hydro::Sample;
  const auto fill = [&](Tracks Horizons::*tracks, double Sample::*value, double Sample::*error,
                        double least_size) {
    const auto size = [&](const Sample& sample) {
      return std::max(std::abs(sample.*value), least_size);
    };
    std::vector<double> differences;
    for (Sample& sample : series) {
      sample.*value = (fine.*tracks).at(sample.tau);
      differences.push_back(std::abs((coarse.*tracks).at(sample.tau) - sample.*value) /
                            size(sample));
    }
    const std::vector<double> shares = errors_from(differences, density, comparison);
    for (std::size_t i = 0; i < series.size(); ++i) {
      if (!(shares[i] < model::loosest_value)) series[i].*value = missing;
      if (error != nullptr) series[i].*error = shares[i] * size(series[i]);
    }
  };
  fill(&Horizons::s, &Sample::s, &Sample::s_err, 0);
  fill(&Horizons::s_eh, &Sample::s_eh, &Sample::s_eh_err, 0);
  fill(&Horizons::curvature, &Sample::curvature, nullptr, model::curvature_scale);
}

}  // namespace adsweep::tuning
