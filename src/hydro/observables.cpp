#include "adsweep/hydro/observables.hpp"

#include <algorithm>

#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/hydro/thermalization.hpp"
#include "peak.hpp"

namespace adsweep::hydro {
namespace {

/// An energy condition is only called violated, or kept, by a margin of this many errors.
constexpr double clear_errors = 3;
/// p_L/eps in equilibrium.
constexpr double equilibrium_ratio = 1.0 / 3;

/// p_L/eps = 3 - 4f.
Estimate pressure_ratio(const Sample& sample) {
  return {sample.p_l / sample.eps, 4 * sample.f_err};
}

/// The greatest value along the series of `height`, a function of a sample. Samples at which it is
/// missing are passed over.
double highest(const TimeSeries& series, const Interpolator& between, const auto& height) {
  std::vector<double> heights(series.size());
  std::transform(series.begin(), series.end(), heights.begin(), height);
  double best = -infinity;
  for (const double value : heights) best = std::fmax(best, value);

  const auto smooth = [&](double tau) { return height(between.stress_at(tau)); };
  for (std::size_t i = 0; i < series.size(); ++i) {
    const std::size_t left = i == 0 ? 0 : i - 1, right = std::min(i + 1, series.size() - 1);
    if (may_peak_above(best, heights[left], heights[i], heights[right])) {
      best = std::fmax(best, smooth(find_peak(smooth, series[left].tau, series[right].tau)));
    }
  }
  return best;
}

/// Finds the greatest value of sign * p_L/eps, with each sample moved by a multiple of its error.
struct Envelope {
  const TimeSeries& series;
  const Interpolator& between;
  double sign;

  [[nodiscard]] double peak(double errors) const {
    return highest(series, between, [&](const Sample& sample) {
      const Estimate ratio = pressure_ratio(sample);
      return sample.eps > 0 ? sign * ratio.value + errors * ratio.error : missing;
    });
  }

  /// `limit` is the value of sign * p_L/eps at infinite time.
  [[nodiscard]] Estimate extreme(double limit) const {
    const auto with_limit = [&](double errors) { return std::max(peak(errors), limit); };
    const double value = with_limit(0);
    const double rounding = std::numeric_limits<double>::epsilon() * std::abs(value);
    return {sign * value, std::max({with_limit(1) - value, value - with_limit(-1), rounding})};
  }
};

/// A lower bound on p_L/eps after the series has ended: its last hydrodynamic value, less the
/// transient. The bound is missing unless p_L/eps is also sure to stay below 1/3. That is so if the
/// transient is smaller than the viscous term at the end, since it falls much faster.
double least_ratio_after_end(const TimeSeries& series) {
  const double transient = late_transient(series);
  const double f = f_of_w(series.back().w, best_order);
  return transient < f - perfect_f ? 3 - 4 * (f + transient) : missing;
}

}  // namespace

Extremes extremes(const TimeSeries& series) {
  const Interpolator between(series);
  if (series.empty()) return {};
  const auto negative_eps = [&](double errors) {
    return highest(series, between,
                   [&](const Sample& sample) { return errors * sample.eps_err - sample.eps; }) > 0;
  };
  if (negative_eps(-clear_errors)) return {{}, {}, true, true};

  const Envelope lower{series, between, -1}, upper{series, between, 1};
  const double least_later = least_ratio_after_end(series);
  const bool complete = !std::isnan(least_later) && !negative_eps(clear_errors);

  Extremes result;
  if (complete) {
    result.least = lower.extreme(-equilibrium_ratio);
    result.least.error = std::max(result.least.error, result.least.value - least_later);
    result.greatest = upper.extreme(equilibrium_ratio);
  }
  const bool falls_below = lower.peak(-clear_errors) > 1;
  const bool stays_above = series.front().tau == 0 || lower.peak(clear_errors) <= 1;
  const double surely_reached = upper.peak(-clear_errors);
  const double perhaps_reached = upper.peak(clear_errors);
  const auto violates = [&](double upper_bound) -> std::optional<bool> {
    if (falls_below || surely_reached > upper_bound) return true;
    if (complete && stays_above && perhaps_reached <= upper_bound) return false;
    return std::nullopt;
  };
  result.violates_weak = violates(3);
  result.violates_dominant = violates(1);
  return result;
}

}  // namespace adsweep::hydro
