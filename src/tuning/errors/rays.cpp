#include "tuning/errors/rays.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"

namespace adsweep::tuning {
namespace {

/// A value on a ray whose relative error is above this is left out.
constexpr double loosest_ray = 1e-3;

/// What the runs' own errors leave of their difference. A coarse run that ends earlier differs by
/// its own error, which says nothing against the fine one.
double unexplained(const Estimate& fine, const Estimate& coarse) {
  return std::max(0.0,
                  std::abs(fine.value - coarse.value) - std::max(0.0, coarse.error - fine.error));
}

double median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// The median of the Hamiltonian constraint. A run misplaces the horizon by about this share, so a
/// smaller difference between two runs is luck.
double typical_violation(const Outcome& run) {
  return median(column(run.samples, &hydro::Sample::hamiltonian));
}

/// Some states amplify rounding in a way that keeps the constraints. The two readings of eps show
/// it, by coming no closer on the finer grid. The horizon then scatters by about half their
/// distance.
double amplified_rounding(const Outcome& fine, const Outcome& coarse) {
  constexpr double slowest_convergence = 5;  // as a power of the intervals
  const double last_tau = std::min(fine.samples.back().tau, coarse.samples.back().tau);
  const auto disagreement = [&](const Outcome& run) {
    std::vector<double> shares;
    for (const hydro::Sample& sample : run.samples) {
      if (sample.tau <= last_tau) shares.push_back(relative_error(sample));
    }
    return median(std::move(shares));
  };
  const double left = disagreement(fine);
  const double refinement = 1.0 * fine.setup.intervals / coarse.setup.intervals;
  return left * std::pow(refinement, slowest_convergence) > disagreement(coarse) ? left / 2 : 0;
}

/// Interpolates from each unbroken stretch of rays onto the samples that it spans.
void spread(const std::vector<Estimate>& rays, const TimeGrid& grid, hydro::TimeSeries& series,
            const auto& set) {
  constexpr std::size_t fewest_rays = 6;
  for (std::size_t k = 0; k < rays.size(); ++k) {
    std::vector<double> tau, value, error;
    for (; k < rays.size() && rays[k].established(); ++k) {
      tau.push_back(grid.at(ray_spacing * static_cast<int>(k)));
      value.push_back(rays[k].value);
      error.push_back(rays[k].error);
    }
    if (tau.size() < fewest_rays) continue;
    for (hydro::Sample& sample : series) {
      if (sample.tau < tau.front() || sample.tau > tau.back()) continue;
      Estimate found{interpolate(tau, value, sample.tau, 6),
                     interpolate(tau, error, sample.tau, 2)};
      found.error += std::abs(found.value - interpolate(tau, value, sample.tau, 4));
      if (found.relative_error() < loosest_ray) set(sample, found);
    }
  }
}

}  // namespace

Estimate HorizonFindings::best_horizon() const {
  // The least of several errors is often a lucky one, so each pair is held against the others.
  Estimate best;
  for (const Sighting& own : horizons_) {
    Estimate horizon = own.horizon;
    for (const Sighting& other : horizons_) {
      const double distance = std::abs(horizon.value - other.horizon.value);
      horizon.error = std::max(horizon.error, distance - other.horizon.error);
      if (other.intervals <= own.intervals) continue;
      // Finer grids overrule a value that they exclude, and their noise is ours too, scaled down.
      if (distance > other.horizon.error) horizon.error = std::max(horizon.error, distance);
      horizon.error =
          std::max(horizon.error, other.noise * square(1.0 * own.intervals / other.intervals));
    }
    if (horizon.relative_error() < best.relative_error()) best = horizon;
  }
  return best;
}

void HorizonFindings::add(const Outcome& fine, const Outcome& coarse) {
  if (fine.bearing.found() && coarse.bearing.found()) {
    const auto [value, error] = fine.bearing.event_horizon;
    const double difference = unexplained({value, error}, coarse.bearing.event_horizon);
    const double noise = amplified_rounding(fine, coarse) * value;
    const double scatter = std::max({difference, noise, typical_violation(fine) * value});
    horizons_.push_back({fine.setup.intervals,
                         {value, error + scatter + rounding_error(fine.setup) * value},
                         std::max(noise, difference - error)});
    row_->u0_eh = best_horizon();
  }

  const std::size_t count = std::min(fine.rays.size(), coarse.rays.size());
  entropy_.resize(std::max(entropy_.size(), count));
  curvature_.resize(entropy_.size());
  cutoffs_.resize(entropy_.size());
  const auto offer = [&](std::vector<Estimate>& best, const auto& read) {
    for (std::size_t k = 0; k < count; ++k) {
      const auto differs = [&](std::size_t j) {
        return std::abs(read(fine.rays[j]).value - read(coarse.rays[j]).value);
      };
      // Neighbouring rays guard against a chance agreement.
      double difference = differs(k);
      for (std::size_t j = k > 0 ? k - 1 : 0; j < std::min(k + 2, count); ++j) {
        if (differs(j) > difference) difference = differs(j);
      }
      Estimate ray = read(fine.rays[k]);
      ray.error += 2 * difference;
      if (ray.relative_error() < std::min(loosest_ray, best[k].relative_error())) {
        best[k] = ray;
        if (&best == &entropy_) cutoffs_[k] = fine.setup.u0;
      }
    }
  };
  offer(entropy_, [](const horizon::Crossing& ray) { return ray.entropy; });
  offer(curvature_, [](const horizon::Crossing& ray) { return Estimate{ray.curvature, 0}; });
}

double HorizonFindings::cutoff_before_gap() const {
  double before = missing;
  for (std::size_t k = 1; k < entropy_.size(); ++k) {
    if (entropy_[k].established() && !std::isnan(before)) return before;
    if (!entropy_[k].established() && entropy_[k - 1].established()) before = cutoffs_[k - 1];
  }
  return missing;
}

void HorizonFindings::fill(hydro::TimeSeries& series, const TimeGrid& grid) const {
  spread(entropy_, grid, series, [](hydro::Sample& sample, Estimate s) {
    sample.s = s.value;
    sample.s_err = s.error;
  });
  spread(curvature_, grid, series,
         [](hydro::Sample& sample, Estimate curvature) { sample.curvature = curvature.value; });
}

}  // namespace adsweep::tuning
