#include "fit_quality.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/profile.hpp"

namespace adsweep::profile {
namespace {

/// For noise, the correlation of neighbouring misfits is near or below 0.
constexpr double correlated = 0.5;
/// A misfit below this share of the values is rounding, whatever its pattern.
constexpr double arithmetic = 1e-13;

std::vector<double> weighted_misfits(std::span<const Point> points, const Curve& curve) {
  std::vector<double> misfits;
  for (const auto [at, value] : points) {
    misfits.push_back(curve.shape.weight(value) * (value - curve(at)));
  }
  return misfits;
}

/// The correlation of each point's misfit with the next one's, or 0 if all of them are rounding.
double correlation(std::span<const Point> points, const Curve& curve) {
  const std::vector<double> misfits = weighted_misfits(points, curve);
  double squares = 0;
  double products = 0;
  double size = 0;
  for (std::size_t i = 0; i < misfits.size(); ++i) {
    squares += square(misfits[i]);
    if (i > 0) products += misfits[i - 1] * misfits[i];
    size = std::max(size, std::abs(curve.shape.weight(points[i].value) * points[i].value));
  }
  const double of_rounding = square(arithmetic * size) * static_cast<double>(misfits.size());
  return squares > of_rounding ? products / squares : 0;
}

void measure_misfit(std::span<const Point> points, const Curve& curve, Fit& fit) {
  const auto count = static_cast<double>(points.size());
  const std::vector<double> weighted = weighted_misfits(points, curve);
  double squares = 0;
  double size = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double weight = curve.shape.weight(points[i].value);
    const double misfit = std::abs(weighted[i] / weight);
    fit.rms_misfit += square(misfit) / count;
    if (misfit > fit.largest_misfit) {
      fit.largest_misfit = misfit;
      fit.largest_at = points[i].at;
    }
    squares += square(weighted[i]);
    size = std::max(size, std::abs(weight * points[i].value));
  }
  fit.rms_misfit = std::sqrt(fit.rms_misfit);
  const double scatter = std::sqrt(squares / (count - static_cast<double>(fit.terms)));
  fit.scatter_is_relative = curve.shape.relative_above != infinity;
  fit.scatter = fit.scatter_is_relative ? scatter / curve.shape.relative_above : scatter;
  if (scatter <= arithmetic * size) return;
  fit.misfit_is_noise = correlation(points, curve) < correlated;
  constexpr double far_out = 6;  // one normal draw in 500 million is as far out
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (std::abs(weighted[i]) > far_out * scatter) fit.outliers.push_back(points[i].at);
  }
}

double midway_before(std::span<const Point> points, std::size_t i) {
  return ((i > 0 ? points[i - 1].at : 0) + points[i].at) / 2;
}

double used_end_of_c0(std::span<const Point> points, const Profile& profile) {
  // The event horizon lies within twice u0_fg, and the ray that gives s_i ends a little behind it.
  constexpr double in_u0_fg = 2.5;
  // A zero of C0 must lie behind the horizon, and ln C0 has no meaning next to it.
  constexpr double short_of_zero = 0.9;
  const double x_per_u = gamma_scale * static_cast<double>(profile.series().scale);
  double end = std::fmin(points.back().at, in_u0_fg * x_per_u * profile.u0_fg());
  const auto zero =
      std::ranges::find_if(points, [](const Point& point) { return point.value <= 0; });
  if (zero != points.end()) end = std::min(end, short_of_zero * zero->at);
  return end;
}

/// The largest of several errors, with its place.
struct Worst {
  double error = 0;
  double at = 0;

  void include(double other, double place) {
    if (!(std::abs(other) <= error))
      *this = {std::isnan(other) ? infinity : std::abs(other), place};
  }
};

void refuse_miss(const Worst& misfit, Kind kind, const Fit& fit) {
  // Either would leave a row with two or three digits at best.
  constexpr double largest_pattern = 1e-3;
  constexpr double largest_noise = 0.05;
  if (misfit.error <= (fit.misfit_is_noise ? largest_noise : largest_pattern)) return;
  throw InputError(
      fmt::format("the best fit misses {0} by {1:.1e} at {2} = {3:.6g}, where the solver would use "
                  "it. Check the table there; "
                  "or give more points, and leave out those beyond {2} = {4:.3g} if there are any",
                  kind == Kind::b ? "B = z^4 b" : "ln C0", misfit.error,
                  kind == Kind::b ? 'z' : 'x', misfit.at, fit.used_end));
}

}  // namespace

double used_end_of_b(std::span<const Point> points) {
  // The shear focuses the rays to a caustic before B has changed by this much.
  constexpr double largest_anisotropy = 10;
  const auto beyond = std::ranges::find_if(points, [](const Point& point) {
    return std::pow(point.at, 4) * std::abs(point.value) > largest_anisotropy;
  });
  return beyond == points.end() ? points.back().at : beyond->at;
}

// The points of each curve then miss the fit alike, far more so than neighbours in x do.
void refuse_two_curves(std::span<const Point> as_given, std::span<const Point> rising,
                       const Curve& curve) {
  constexpr double clearly = 0.25;
  if (second_run(as_given) == as_given.size()) return;
  if (correlation(as_given, curve) > std::max(correlated, correlation(rising, curve) + clearly)) {
    throw InputError("the points lie on more than one curve");
  }
}

std::size_t second_run(std::span<const Point> points) {
  // In a shuffled table every second step goes against the rest.
  constexpr std::size_t shortest_mean_run = 8;
  std::vector<std::size_t> rises, falls;
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (points[i].at > points[i - 1].at) rises.push_back(i);
    if (points[i].at < points[i - 1].at) falls.push_back(i);
  }
  const std::vector<std::size_t>& turns = rises.size() < falls.size() ? rises : falls;
  return turns.empty() || turns.size() * shortest_mean_run > points.size() ? points.size()
                                                                           : turns[0];
}

void assess(std::span<const Point> points, const Rivals& curves, Kind kind, Fit& fit) {
  const Curve& curve = curves.best;
  const bool on_ray = kind == Kind::b;
  measure_misfit(points, curve, fit);
  fit.used_end = on_ray ? used_end_of_b(points) : used_end_of_c0(points, Profile(fit.formula));

  // A rival that misses the points far more than the best curve does shows mostly its own error.
  constexpr double far_more = 30;
  const double rival_counts = std::fmin(1, far_more * std::sqrt(curve.score / curves.second.score));
  Worst between, misfit, uncertainty;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto [at, value] = points[i];
    const double midway = midway_before(points, i);
    const double ours = curve(midway);
    const double difference = rival_counts * (ours - curves.second(midway));
    between.include(difference, midway);
    // The equations hold ln C0, or B = z^4 b.
    if (midway <= fit.used_end)
      uncertainty.include(difference * (on_ray ? std::pow(midway, 4) : 1 / ours), midway);
    if (at > fit.used_end) continue;
    misfit.include((curve(at) - value) * (on_ray ? std::pow(at, 4) : 1 / value), at);
  }
  fit.uncertainty = between.error;
  fit.least_certain_at = between.at;
  refuse_miss(misfit, kind, fit);
  // A rescaled profile takes its units from the x^2 coefficient, and entropies go as that does.
  const double of_scale =
      on_ray || curve.shape.fixed > 2 ? 0 : fit.quadratic.error / fit.quadratic.value;
  // The two best curves err alike in part. In random tables the error was up to this many times
  // their difference.
  constexpr double shared = 3;
  const double error = misfit.error + shared * (uncertainty.error + of_scale);
  fit.input_error = parse_number(fmt::format("{:.1e}", error)).value_or(infinity);
  if (std::isinf(fit.input_error)) {
    throw InputError(fmt::format("the points near {} = {:.3g} are too far apart for a fit",
                                 on_ray ? 'z' : 'x', uncertainty.at));
  }
}

}  // namespace adsweep::profile
