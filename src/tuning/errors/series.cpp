#include "tuning/errors/series.hpp"

#include <algorithm>
#include <numeric>

#include "adsweep/base/numerics.hpp"

namespace adsweep::tuning {
namespace {

using hydro::Sample;
using hydro::TimeSeries;

/// The error of f that goes with an error of this share in the stress tensor.
double f_error(const Sample& sample, double share) {
  return share * square(stress_scale(sample) / sample.eps);
}

/// Errors from differences at consecutive times of a grid. Each is missing if its difference is.
std::vector<double> errors_from(const std::vector<double>& differences, double density,
                                const model::Comparison& comparison) {
  const auto reach = static_cast<std::size_t>(std::lround(comparison.window * density));
  std::vector<double> errors;
  for (std::size_t i = 0; i < differences.size(); ++i) {
    double largest = differences[i];
    for (auto j = i - std::min(i, reach); j <= i + reach && j < differences.size(); ++j) {
      largest = std::max(largest, differences[j]);
    }
    errors.push_back(comparison.error(largest));
  }
  return errors;
}

/// The samples that a run took at its steps, to be read at any time. They must outlive it.
struct StressTrack {
  const TimeSeries& samples;
  std::vector<double> times = column(samples, &Sample::tau);

  /// Short of the last two samples, where interpolation would be one-sided.
  [[nodiscard]] double last() const {
    return times.size() < stencil_points ? -infinity : times.end()[-3];
  }

  /// The stress tensor, with the errors and the constraints of the sample before.
  [[nodiscard]] Sample at(double tau) const {
    const Stencil stencil(times, tau, stencil_points);
    Sample sample = hydro::make_sample(tau, stencil.apply([&](int i) { return samples[i].eps; }),
                                       stencil.apply([&](int i) { return samples[i].p_t; }));
    const auto next = std::upper_bound(times.begin() + 1, times.end(), tau) - times.begin();
    for (const auto member :
         {&Sample::eps_err, &Sample::f_err, &Sample::hamiltonian, &Sample::momentum}) {
      sample.*member = samples[next - 1].*member;
    }
    return sample;
  }
};

/// The fine run's stress tensor at these times, with its errors.
TimeSeries compare(const StressTrack& fine, const StressTrack& coarse,
                   const std::vector<double>& times, double density,
                   const model::Comparison& comparison) {
  TimeSeries series;
  std::vector<double> of_eps, of_f;
  for (const double tau : times) {
    const Sample& own = series.emplace_back(fine.at(tau));
    const Sample other = coarse.at(tau);
    const double scale = stress_scale(own);
    of_eps.push_back(std::abs(other.eps - own.eps) / scale);
    of_f.push_back(std::abs(other.p_t * own.eps - own.p_t * other.eps) / (2 * square(scale)));
  }
  of_eps = errors_from(of_eps, density, comparison);
  of_f = errors_from(of_f, density, comparison);
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i].eps_err = of_eps[i] * stress_scale(series[i]);
    series[i].f_err = f_error(series[i], of_f[i]);
  }
  return series;
}

/// Whether interpolating the series gives back, within its errors, the samples that it spans.
bool reproduces(const TimeSeries& series, const TimeSeries& samples) {
  // Closer than this, or than a few of its errors, is not worth doubling the stored series for.
  constexpr double good_enough = 1e-7;
  constexpr double errors_allowed = 4;
  const StressTrack track{series};
  return std::ranges::all_of(samples, [&](const Sample& sample) {
    if (sample.tau > track.last() || sample.tau < series.front().tau) return true;
    const Sample found = track.at(sample.tau);
    return std::abs(found.p_t - sample.p_t) / stress_scale(sample) <
           std::max(good_enough, errors_allowed * relative_error(found));
  });
}

TimeSeries compare_densely(const StressTrack& fine, const StressTrack& coarse, TimeGrid& grid,
                           const model::Comparison& comparison, double trust, double until,
                           bool ends_at_until) {
  // No grid is denser than this, which bounds the size of a stored series.
  constexpr double highest_density = 1024;
  const double end = std::min({fine.last(), coarse.last(), until});
  for (;; grid.density *= 2) {
    std::vector<double> times;
    for (int k = 0; grid.at(k) <= end; ++k) {
      if (grid.at(k) >= std::max(fine.times[0], coarse.times[0])) times.push_back(grid.at(k));
    }
    if (ends_at_until && end == until) {
      // A sample very close to the last would trouble whoever interpolates.
      if (times.size() > 1 && end - times.back() < grid.at(1) / 2) times.pop_back();
      times.push_back(end);
    }
    TimeSeries series = compare(fine, coarse, times, grid.density, comparison);
    if (grid.density >= highest_density || reproduces(trusted_part(series, trust), fine.samples)) {
      return series;
    }
  }
}

/// On too thin a grid, the quadrature's error would pass for a failure of conservation.
void include_conservation(TimeSeries& series, const TimeGrid& grid) {
  // The integral is by Boole's rule in the grid's own variable, over `span` intervals.
  constexpr std::size_t span = 16;
  constexpr std::array boole{28.0 / 45, 64.0 / 45, 24.0 / 45, 64.0 / 45};
  std::vector<double> f_excess;  // at the middle of each span
  for (std::size_t end = span; end < series.size(); ++end) {
    if (series[end].tau != grid.at(static_cast<int>(end))) {
      raise_errors(series[end], relative_error(series[end - 1]));  // the last may lie off the grid
      break;
    }
    double integral = 0;
    for (std::size_t k = 0; k <= span; ++k) {
      const Sample& sample = series[end - span + k];
      integral += boole[k % 4] / (k % span == 0 ? 2 : 1) * sample.p_l *
                  (sample.tau - grid.start + grid.scale);
    }
    Sample& last = series[end];
    const Sample& first = series[end - span];
    const double residual = last.tau * last.eps - first.tau * first.eps + integral / grid.density;
    // The residual may come from eps at either end, or from f, since p_L = (3 - 4 f) eps.
    last.eps_err = std::max(last.eps_err, std::abs(residual) / (2 * last.tau));
    f_excess.push_back(residual /
                       (4 * stress_scale(series[end - span / 2]) * (last.tau - first.tau)));
  }
  // Only a mean counts against f: a drift keeps its sign, while rounding in eps does not.
  for (std::size_t i = span; i + span < f_excess.size(); ++i) {
    const double sum = std::accumulate(&f_excess[i - span], &f_excess[i + span], 0.0);
    double& error = series[i + span / 2].f_err;
    error = std::max(error, std::abs(sum) / (2 * span));
  }
}

}  // namespace

TimeGrid time_grid(const profile::Profile& profile) {
  constexpr double longest_scale = 0.25;  // the early-time series converges about this far
  return {0, std::fmin(longest_scale, std::sqrt(profile.u0_fg()) / 2)};
}

std::vector<double> read_horizon(const Horizons& runs, double Sample::*member,
                                 const std::vector<double>& times) {
  std::vector<double> found(times.size(), missing);
  for (const TimeSeries& run : runs) {
    for (std::size_t k = 0; k < run.size(); ++k) {
      std::vector<double> tau, values;
      for (; k < run.size() && !std::isnan(run[k].*member); ++k) {
        tau.push_back(run[k].tau);
        values.push_back(run[k].*member);
      }
      for (std::size_t i = 0; i < times.size() && tau.size() >= stencil_points; ++i) {
        if (std::isnan(found[i]) && times[i] >= tau.front() && times[i] <= tau.back())
          found[i] = interpolate(tau, values, times[i], stencil_points);
      }
    }
  }
  return found;
}

void compare_horizons(TimeSeries& series, const Horizons& fine, const Horizons& coarse,
                      double density, const model::Comparison& comparison) {
  const std::vector<double> times = column(series, &Sample::tau);
  const auto fill = [&](double Sample::*value, double Sample::*error, double least_size) {
    const std::vector<double> own = read_horizon(fine, value, times);
    const auto size = [&](std::size_t i) { return std::max(std::abs(own[i]), least_size); };
    std::vector<double> shares = read_horizon(coarse, value, times);
    for (std::size_t i = 0; i < own.size(); ++i) shares[i] = std::abs(shares[i] - own[i]) / size(i);
    shares = errors_from(shares, density, comparison);
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (!(shares[i] < model::loosest_value)) continue;
      series[i].*value = own[i];
      if (error != nullptr) series[i].*error = shares[i] * size(i);
    }
  };
  fill(&Sample::s, &Sample::s_err, 0);
  fill(&Sample::s_eh, &Sample::s_eh_err, 0);
  fill(&Sample::curvature, nullptr, model::curvature_scale);
}

double stress_scale(const Sample& sample) {
  return std::max(std::abs(sample.eps), std::abs(sample.p_t));
}

double relative_error(const Sample& sample) {
  return std::max(sample.eps_err / stress_scale(sample), sample.f_err / f_error(sample, 1));
}

void raise_errors(Sample& sample, double share) {
  sample.eps_err = std::max(sample.eps_err, share * stress_scale(sample));
  sample.f_err = std::max(sample.f_err, f_error(sample, share));
}

double typical_constraint(const TimeSeries& samples, double until) {
  std::vector<double> constraints;
  for (const Sample& sample : samples) {
    if (sample.tau <= until && !std::isnan(sample.hamiltonian))
      constraints.push_back(sample.hamiltonian);
  }
  if (constraints.empty()) return missing;
  const auto middle = constraints.begin() + std::ssize(constraints) / 2;
  std::ranges::nth_element(constraints, middle);
  return *middle;
}

TimeSeries trusted_part(TimeSeries series, double trust) {
  series.erase(
      std::ranges::find_if(
          series, [&](const Sample& sample) { return !(relative_error(sample) <= trust); }),
      series.end());
  return series.size() > 1 ? series : TimeSeries{};
}

double unseen_layer(const TimeSeries& series, double trust) {
  double w = 0;
  for (const Sample& sample : series) {
    if (relative_error(sample) <= trust) w = std::fmax(w, sample.w);
  }
  return std::exp(-3 * pi * w);
}

TimeSeries compare_rays(const TimeSeries& fine, const TimeSeries& coarse, TimeGrid& grid,
                        double until) {
  return compare_densely({fine}, {coarse}, grid, model::characteristic, infinity, until, false);
}

TimeSeries compare_adm(const TimeSeries& fine, const TimeSeries& coarse, TimeGrid& grid,
                       double trust, double until) {
  TimeSeries series = compare_densely({fine}, {coarse}, grid, model::adm, trust, until, true);
  include_conservation(series, grid);
  return series;
}

}  // namespace adsweep::tuning
