#include "adsweep/hydro/interpolation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numerics.hpp"
#include "peak.hpp"

namespace adsweep::hydro {
namespace {

/// The solver spaces its samples so that a polynomial through this many reproduces the run.
constexpr int stencil_points = 10;
/// The error of that polynomial is estimated by its distance from those through one and two points
/// fewer. That distance overstates the error where samples are dense. It understates it by up to
/// this factor at five samples to an oscillation, and next to an end of the series.
constexpr double error_per_difference = 3;

}  // namespace

Interpolator::Interpolator(const TimeSeries& series)
    : series_(&series), tau_(column(series, &Sample::tau)) {
  for (std::size_t i = 0; i < tau_.size(); ++i) {
    if (!std::isfinite(tau_[i]) || (i > 0 && tau_[i] <= tau_[i - 1])) {
      throw InputError(
          fmt::format("tau must rise along a series, but sample {} has tau = {}", i, tau_[i]));
    }
  }
}

/// The last sample that is not after tau, which must lie within the series.
std::size_t Interpolator::interval(double tau) const {
  return std::upper_bound(tau_.begin(), tau_.end(), tau) - tau_.begin() - 1;
}

double Interpolator::linear(double Sample::*member, double tau) const {
  const std::size_t i = interval(tau);
  const double left = (*series_)[i].*member;
  if (tau == tau_[i]) return left;
  return std::lerp(left, (*series_)[i + 1].*member, (tau - tau_[i]) / (tau_[i + 1] - tau_[i]));
}

/// The value, and the error of interpolation alone. A column may have gaps, and then only the
/// unbroken stretch around tau is used.
Estimate Interpolator::smooth(double Sample::*member, double tau) const {
  const std::size_t left = interval(tau);
  const auto value = [&](std::size_t i) { return (*series_)[i].*member; };
  if (tau == tau_[left]) return std::isfinite(value(left)) ? Estimate{value(left), 0} : Estimate{};
  if (!std::isfinite(value(left) + value(left + 1))) return {};

  std::size_t first = left, end = left + 2;
  while (first > 0 && left - first < stencil_points && std::isfinite(value(first - 1))) --first;
  while (end < tau_.size() && end - left < stencil_points && std::isfinite(value(end))) ++end;
  const std::span<const double> nodes(&tau_[first], end - first);
  const auto through = [&](int points) {
    return Stencil(nodes, tau, std::max(points, 1)).apply([&](int i) { return value(first + i); });
  };
  const int points = std::min(stencil_points, static_cast<int>(nodes.size()));
  const double best = through(points);
  return {best, error_per_difference * std::max(std::abs(best - through(points - 1)),
                                                std::abs(best - through(points - 2)))};
}

Sample Interpolator::stress_at(double tau) const {
  if (tau_.empty() || !(tau >= tau_.front() && tau <= tau_.back())) return {tau};
  // Unlike w and f, eps and p_T are smooth where eps passes through zero.
  const Estimate eps = smooth(&Sample::eps, tau);
  const Estimate p_t = smooth(&Sample::p_t, tau);
  Sample sample = make_sample(tau, eps.value, p_t.value);
  sample.eps_err = linear(&Sample::eps_err, tau) + eps.error;
  if (eps.value > 0) {
    // From f = 1/2 + p_T/(2 eps).
    sample.f_err = linear(&Sample::f_err, tau) +
                   (p_t.error + std::abs(p_t.value) * eps.error / eps.value) / (2 * eps.value);
  }
  return sample;
}

Sample Interpolator::at_tau(double tau) const {
  Sample sample = stress_at(tau);
  if (std::isnan(sample.eps)) return sample;
  for (const auto& [value, error] :
       {std::pair{&Sample::s, &Sample::s_err}, {&Sample::s_eh, &Sample::s_eh_err}}) {
    const Estimate found = smooth(value, tau);
    sample.*value = found.value;
    sample.*error = linear(error, tau) + found.error;
  }
  // These diagnostics have few digits, and are not smooth.
  for (const auto member : {&Sample::curvature, &Sample::hamiltonian, &Sample::momentum}) {
    sample.*member = linear(member, tau);
  }
  return sample;
}

/// The last root of tau^4 eps - w^4, which is smooth even where eps is negative.
double Interpolator::last_passage(double w) const {
  if (tau_.empty() || !(w >= 0)) return missing;
  const auto gap_of = [w](const Sample& sample) {
    return square(square(sample.tau)) * sample.eps - square(square(w));
  };
  const std::size_t last = tau_.size() - 1;
  if (w == series_->back().w) return tau_[last];
  // The sign is chosen so that the gap is negative after the last passage.
  const double sign = gap_of(series_->back()) > 0 ? -1 : 1;
  const auto gap = [&](std::size_t i) { return sign * gap_of((*series_)[i]); };
  const auto smooth_gap = [&](double tau) { return sign * gap_of(stress_at(tau)); };
  for (std::size_t i = last; i-- > 0;) {
    if (w == (*series_)[i].w) return tau_[i];
    if (gap(i) >= 0) return find_root(smooth_gap, tau_[i], tau_[i + 1]);
    if (i > 0 && may_peak_above(0, gap(i - 1), gap(i), gap(i + 1))) {
      const double turn = find_peak(smooth_gap, tau_[i - 1], tau_[i + 1]);
      if (smooth_gap(turn) >= 0) return find_root(smooth_gap, turn, tau_[i + 1]);
    }
  }
  return missing;
}

Passage Interpolator::at_w(double w) const {
  const double tau = last_passage(w);
  Passage passage{at_tau(tau)};
  Sample& sample = passage.sample;
  sample.w = w;
  if (std::isnan(tau)) return passage;

  // At fixed tau, dw/w = d eps/(4 eps). Along the series, dw/w = f dtau/tau.
  passage.tau_err = tau * sample.eps_err / (4 * sample.eps * std::abs(sample.f));
  if (std::isnan(passage.tau_err)) return passage;
  const auto shifted = [&](double by) {
    return at_tau(std::clamp(tau + by, tau_.front(), tau_.back()));
  };
  const Sample before = shifted(-passage.tau_err), after = shifted(passage.tau_err);
  for (const auto& [value, error] : {std::pair{&Sample::eps, &Sample::eps_err},
                                     {&Sample::f, &Sample::f_err},
                                     {&Sample::s, &Sample::s_err},
                                     {&Sample::s_eh, &Sample::s_eh_err}}) {
    sample.*error +=
        std::fmax(std::abs(before.*value - sample.*value), std::abs(after.*value - sample.*value));
  }
  return passage;
}

}  // namespace adsweep::hydro
