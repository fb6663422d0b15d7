#include "tuning/errors/curves.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"

namespace adsweep::tuning {

double Track::at(double time) const {
  if (tau.size() < stencil_points || time < tau.front() || time > tau.back()) return missing;
  return interpolate(tau, value, time, stencil_points);
}

Track last_stretch(const hydro::TimeSeries& samples, double hydro::Sample::*member) {
  auto first = samples.end();
  while (first != samples.begin() && !std::isnan(first[-1].*member)) --first;
  Track track;
  for (; first != samples.end(); ++first) {
    track.tau.push_back(first->tau);
    track.value.push_back((*first).*member);
  }
  return track;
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

std::vector<Estimate> compare(const Track& fine, const Track& coarse,
                              const std::vector<double>& times, double density,
                              const model::Comparison& comparison, double least_size) {
  const auto size = [&](const Estimate& some) {
    return std::max(std::abs(some.value), least_size);
  };
  std::vector<Estimate> found;
  std::vector<double> differences;
  for (const double tau : times) {
    found.push_back({fine.at(tau)});
    differences.push_back(std::abs(coarse.at(tau) - found.back().value) / size(found.back()));
  }
  const std::vector<double> errors = errors_from(differences, density, comparison);
  for (std::size_t i = 0; i < found.size(); ++i) found[i].error = errors[i] * size(found[i]);
  return found;
}

bool is_usable_curvature(const Estimate& curvature) {
  return curvature.error <
         model::loosest_ray * std::max(std::abs(curvature.value), model::curvature_scale);
}

}  // namespace adsweep::tuning
