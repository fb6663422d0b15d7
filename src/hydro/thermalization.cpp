#include "adsweep/hydro/thermalization.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numerics.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/hydro/attractor.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/hydro/physical_units.hpp"
#include "peak.hpp"

namespace adsweep::hydro {
namespace {

/// With fewer samples, most of them are too near an end to interpolate well.
constexpr std::size_t fewest_samples = 16;
/// Half a period of the transient, in which it reaches its full amplitude once.
constexpr double half_period = pi / transient_frequency;
/// Only this share of the transient's known rate of decay is relied on, since its amplitude also
/// grows as a power of w.
constexpr double trusted_decay = 0.75;
/// The samples may miss the transient's crest, and higher modes may add to it.
constexpr double transient_margin = 2;
/// The terms that the criterion leaves out of the gradient series may cancel at one w, so their sum
/// is probed at these multiples of the last w. Beyond them it only falls.
constexpr std::array<double, 4> truncation_probes{1, 1.25, 1.5, 2};
/// A hump that comes within this many errors of the threshold might have crossed it.
constexpr double grazing_errors = 3;
/// When the criterion is moved up and down by grazing_errors, a single crossing moves over
/// 2 grazing_errors times its error. If it moves this many times further, another crossing has
/// become the last one.
constexpr double jump_factor = 5;
/// Crossings that differ by less than this share of tau are one crossing.
constexpr double least_jump = 1e-9;

/// The value of f from which the quantity is measured: the anisotropy is a multiple of f - 2/3.
double origin_of(Quantity quantity) { return quantity == Quantity::f ? 0 : perfect_f; }

/// A bound on the size of the deviation at all times after the series ends.
double bound_after_end(const TimeSeries& series, const Criterion& criterion) {
  const double last_w = series.back().w;
  const auto size = [&](double w) {
    return std::abs(f_of_w(w, criterion.order) - origin_of(criterion.quantity));
  };
  double truncation = 0;
  for (const double multiple : truncation_probes) {
    const double w = multiple * last_w;
    truncation = std::max(truncation,
                          std::abs(f_of_w(w, best_order) - f_of_w(w, criterion.order)) / size(w));
  }
  return truncation + late_transient(series) / size(last_w);
}

/// The deviation from hydrodynamics along a series.
class Curve {
 public:
  Curve(const TimeSeries& series, const Interpolator& between, const Criterion& criterion)
      : series_(series), between_(between), criterion_(criterion) {
    for (const Sample& sample : series) deviations_.push_back(deviation(sample, criterion));
  }

  /// The last tau at which |deviation| + shift * error falls to the threshold. It is minus infinity
  /// if that is below the threshold all along, and missing if it ends above.
  [[nodiscard]] double last_crossing(double shift) const {
    const auto excess_of = [&](const Estimate& found) {
      return std::abs(found.value) + shift * found.error - criterion_.threshold;
    };
    const auto excess = [&](std::size_t i) { return excess_of(deviations_[i]); };
    const auto smooth_excess = [&](double tau) {
      return excess_of(deviation(between_.stress_at(tau), criterion_));
    };
    if (!(excess(series_.size() - 1) < 0)) return missing;
    for (std::size_t i = series_.size() - 1; i-- > 0;) {
      const std::size_t left = i == 0 ? 0 : i - 1;
      const double next_tau = series_[i + 1].tau;
      if (!(excess(i) < 0)) return find_root(smooth_excess, series_[i].tau, next_tau);
      if (may_peak_above(0, excess(left), excess(i), excess(i + 1))) {
        const double top = find_peak(smooth_excess, series_[left].tau, next_tau);
        if (smooth_excess(top) >= 0) return find_root(smooth_excess, top, next_tau);
      }
    }
    return -infinity;
  }

 private:
  const TimeSeries& series_;
  const Interpolator& between_;
  Criterion criterion_;
  std::vector<Estimate> deviations_;
};

/// The columns at a crossing that lies between the two times of `range`.
Thermalization read_off(const Interpolator& between, double tau, std::array<double, 2> range) {
  const Sample here = between.stress_at(tau);
  const std::array ends{between.stress_at(range[0]), between.stress_at(range[1])};
  const auto estimate = [&](const auto& value, double own_error) {
    const double center = std::invoke(value, here);
    return Estimate{center, own_error + std::max(std::abs(std::invoke(value, ends[0]) - center),
                                                 std::abs(std::invoke(value, ends[1]) - center))};
  };
  const auto temperature = [](const Sample& sample) { return temperature_of(sample).value; };
  const double temperature_error = temperature_of(here).error;
  return {.w = estimate(&Sample::w, tau * temperature_error),
          .tau = estimate(&Sample::tau, 0),
          .temperature = estimate(temperature, temperature_error),
          .anisotropy = estimate(&Sample::anisotropy, anisotropy_per_f * here.f_err)};
}

}  // namespace

Quantity parse_quantity(std::string_view name) {
  const auto* found = std::find(quantity_names.begin(), quantity_names.end(), name);
  if (found == quantity_names.end()) {
    throw InputError(
        fmt::format("the criterion applies to f or anisotropy, not to '{}'", printable(name)));
  }
  return static_cast<Quantity>(found - quantity_names.begin());
}

void check(const Criterion& criterion) {
  if (!(criterion.threshold > 0 && criterion.threshold < infinity)) {
    throw InputError(
        fmt::format("the threshold must be a positive number, not {}", criterion.threshold));
  }
  check_order(criterion.order);
  if (criterion.quantity == Quantity::anisotropy && criterion.order == 0) {
    throw InputError(
        "a perfect fluid has no anisotropy to compare with; use an order of 1 or more");
  }
}

Estimate deviation(const Sample& sample, const Criterion& criterion) {
  const double origin = origin_of(criterion.quantity);
  const double hydro = f_of_w(sample.w, criterion.order);
  // The error of eps is an error of w, and so of the hydrodynamic value.
  const double moved = f_of_w(sample.w * (1 + sample.eps_err / (4 * sample.eps)), criterion.order);
  const double ratio = (sample.f - origin) / (hydro - origin);
  const double own_error =
      criterion.order == attractor_order ? attractor(sample.w).error / anisotropy_per_f : 0;
  const double hydro_error = std::abs(moved - hydro) + own_error;
  return {ratio - 1, (sample.f_err + std::abs(ratio * hydro_error)) / std::abs(hydro - origin)};
}

double late_transient(const TimeSeries& series) {
  if (series.empty()) return infinity;
  const double last_w = series.back().w;
  // A sample without a w has a negative eps, so w has been zero.
  const bool has_settled = std::any_of(series.begin(), series.end(), [&](const Sample& sample) {
    return last_w >= settling_w + (std::isnan(sample.w) ? 0 : sample.w);
  });
  if (!has_settled) return infinity;

  double transient = 0;
  for (auto sample = series.rbegin(); sample != series.rend(); ++sample) {
    if (sample->w < last_w - half_period) break;
    const double size = std::abs(sample->f - f_of_w(sample->w, best_order)) + sample->f_err;
    if (!(sample->w <= last_w) || std::isnan(size)) return infinity;
    transient = std::max(transient,
                         size * std::exp(trusted_decay * transient_decay * (sample->w - last_w)));
  }
  return transient_margin * transient;
}

Thermalization thermalization(const TimeSeries& series, const Criterion& criterion) {
  check(criterion);
  const Interpolator between(series);
  if (series.size() < fewest_samples ||
      !(bound_after_end(series, criterion) < criterion.threshold)) {
    return {};
  }
  const Curve curve(series, between, criterion);
  const double tau = curve.last_crossing(0);
  std::array range{curve.last_crossing(-1), curve.last_crossing(1)};
  const std::array wide{curve.last_crossing(-grazing_errors), curve.last_crossing(grazing_errors)};
  if (std::isnan(tau + range[0] + range[1] + wide[0] + wide[1])) return {};
  if (tau == -infinity) return {{}, {}, {}, wide[1] > -infinity, {}, true};

  const double near_side = std::min(tau - range[0], range[1] - tau);
  const bool grazes =
      wide[1] - wide[0] > jump_factor * 2 * grazing_errors * near_side + least_jump * tau;
  if (grazes) range = wide;
  range[0] = std::max(range[0], series.front().tau);

  Thermalization result = read_off(between, tau, range);
  result.grazes = grazes;
  return result.w.established() ? result : Thermalization{};
}

}  // namespace adsweep::hydro
