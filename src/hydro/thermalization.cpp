#include "adsweep/hydro/thermalization.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/hydro/gradient_series.hpp"

namespace adsweep::hydro {
namespace {

/// Before this w the transients need not be the lowest quasinormal mode, so nothing bounds them.
constexpr double least_final_w = 0.8;
/// Half a period of the transient, in which it reaches its full amplitude once.
constexpr double half_period = pi / transient_frequency;
/// A hump that comes within this many errors of the threshold might have crossed it.
constexpr double grazing_errors = 3;

/// A bound on the criterion at all times after the series ends.
double bound_after_end(const TimeSeries& series, int order) {
  const double last_w = series.back().w;
  if (!(last_w >= least_final_w)) return infinity;
  double transient = 0;
  for (auto sample = series.rbegin(); !(sample->w < last_w - half_period); ++sample) {
    if (!(sample->w <= last_w)) return infinity;
    // Only three quarters of the known decay is relied on.
    transient =
        std::max(transient, (std::abs(sample->f - f_of_w(sample->w, best_order)) + sample->f_err) *
                                std::exp(0.75 * transient_decay * (sample->w - last_w)));
  }
  double truncation = 0;
  for (const double w : {last_w, 1.25 * last_w, 1.5 * last_w, 2 * last_w}) {
    truncation = std::max(truncation, std::abs(f_of_w(w, best_order) / f_of_w(w, order) - 1));
  }
  return truncation + 2 * transient / f_of_w(last_w, best_order);
}

/// The criterion along a series, with its error.
class Curve {
 public:
  Curve(const TimeSeries& series, int order) : tau_(column(series, &Sample::tau)) {
    for (const Sample& sample : series) {
      const double hydro = f_of_w(sample.w, order);
      const double shifted = f_of_w(sample.w * (1 + sample.eps_err / (4 * sample.eps)), order);
      value_.push_back(sample.f / hydro - 1);
      error_.push_back((sample.f_err + std::abs(shifted - hydro)) / std::abs(hydro));
    }
  }

  /// The last tau at which |criterion| + shift * error falls to the threshold.
  [[nodiscard]] double last_crossing(double threshold, double shift) const {
    const auto excess = [&](std::size_t i) {
      return std::abs(value_[i]) + shift * error_[i] - threshold;
    };
    const auto smooth_excess = [&](double tau) {
      return std::abs(interpolate(tau_, value_, tau)) + shift * interpolate(tau_, error_, tau, 2) -
             threshold;
    };
    if (!(excess(tau_.size() - 1) < 0)) return missing;
    for (std::size_t i = tau_.size() - 2; i > 0; --i) {
      const double left = excess(i - 1), here = excess(i), right = excess(i + 1);
      if (!(here < 0)) return find_root(smooth_excess, tau_[i], tau_[i + 1]);
      if (here > left && here >= right) {  // the top of a hump lies between samples
        const double top =
            tau_[i] + (tau_[i + 1] - tau_[i - 1]) / 4 * (right - left) / (2 * here - left - right);
        if (smooth_excess(top) >= 0) return find_root(smooth_excess, top, tau_[i + 1]);
      }
    }
    return missing;
  }

 private:
  std::vector<double> tau_, value_, error_;
};

}  // namespace

Thermalization thermalization(const TimeSeries& series, const Criterion& criterion) {
  constexpr std::size_t fewest_samples = 16;
  if (series.size() < fewest_samples ||
      !(bound_after_end(series, criterion.order) < criterion.threshold)) {
    return {};
  }
  const Curve curve(series, criterion.order);
  const auto crossing = [&](double shift) {
    return curve.last_crossing(criterion.threshold, shift);
  };
  const double tau = crossing(0);
  std::array<double, 2> range{crossing(-1), crossing(1)};
  const std::array<double, 2> wide{crossing(-grazing_errors), crossing(grazing_errors)};
  if (std::isnan(tau + range[0] + range[1] + wide[0] + wide[1])) return {};

  // A single crossing moves in proportion to the shift, and the same way on both sides.
  const double near_side = std::min(tau - range[0], range[1] - tau);
  const bool grazes = wide[1] - wide[0] > 10 * grazing_errors * near_side + 1e-9 * tau;
  if (grazes) range = wide;

  const auto taus = column(series, &Sample::tau);
  const auto eps = column(series, &Sample::eps);
  const auto temperature_at = [&](double at) { return std::pow(interpolate(taus, eps, at), 0.25); };
  const double temperature = temperature_at(tau);
  const double own_error =
      interpolate(taus, column(series, &Sample::eps_err), tau, 2) / (4 * std::pow(temperature, 3));
  Thermalization result{{tau * temperature, 0}, {tau, 0}, {temperature, 0}, grazes};
  for (const double other : range) {
    result.tau.error = std::max(result.tau.error, std::abs(other - tau));
    result.w.error =
        std::max(result.w.error, std::abs(other * temperature_at(other) - result.w.value));
    result.temperature.error =
        std::max(result.temperature.error, std::abs(temperature_at(other) - temperature));
  }
  result.w.error += tau * own_error;
  result.temperature.error += own_error;
  return result.w.established() ? result : Thermalization{};
}

}  // namespace adsweep::hydro
