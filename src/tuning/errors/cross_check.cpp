#include "tuning/errors/cross_check.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace adsweep::tuning {
namespace {

/// The early-time series has this many terms, and is used while its own error is below `converged`.
constexpr int early_terms = 24;
constexpr double converged = 1e-10;
/// It knows nothing of a feature that the Taylor series of ln C0 misses by more than rounding, and
/// light from the depth u arrives a little before tau = sqrt(u).
constexpr long double taylor_rounding = 1e-13L;
constexpr double arrival_share = 0.9;

}  // namespace

CrossCheck cross_check(const Production& production, const Assessment& continued) {
  CrossCheck check;
  double discrepancy = 0;
  double worst = model::disagreement;  // in joint errors
  const auto include = [&](double difference, double error, const auto& describe) {
    discrepancy = std::max(discrepancy, difference);
    if (!(difference > worst * error)) return;
    worst = difference / error;
    check.disagreement =
        fmt::format("{} by {:.1e}, which is {:.0f} times the error", describe(), difference, worst);
  };

  // One series lies on the other's grid, or on that with its density doubled.
  double first = infinity;
  double last = 0;
  for (const hydro::TimeSeries* by_adm : {&production.series, &continued.by_adm}) {
    for (const hydro::Sample& seen : *by_adm) {
      const auto own =
          std::ranges::lower_bound(continued.by_rays, seen.tau, {}, &hydro::Sample::tau);
      if (own == continued.by_rays.end() || own->tau != seen.tau) continue;
      const double scale = stress_scale(*own);
      const double error = (seen.eps_err + own->eps_err) / scale;
      if (!(error < model::loosest_value)) continue;
      include(std::abs(seen.eps - own->eps) / scale, error,
              [&] { return fmt::format("eps at tau = {:.4g} differs", seen.tau); });
      first = std::min(first, seen.tau);
      last = std::max(last, seen.tau);
    }
  }
  const Estimate& u0_eh = continued.row.u0_eh;
  for (const auto& [bound, side] : {std::pair{production.outside, -1}, {production.inside, 1}}) {
    if (!bound.established() || !u0_eh.established()) continue;
    include(side * (1 - bound.value / u0_eh.value), (bound.error + u0_eh.error) / u0_eh.value,
            [] { return std::string("u0_eh lies outside the ADM run's bracket"); });
  }
  if (last >= 2 * first) {
    check.discrepancy = discrepancy;
    check.until_tau = last;
  }
  return check;
}

EarlyCheck::EarlyCheck(const profile::Profile& profile)
    : early_(profile::early_series(profile.series(), early_terms)) {
  const auto& taylor = profile.series().log_c0;
  for (const double u : profile.landmarks()) {
    long double sum = 0;
    for (std::size_t n = taylor.size(); n-- > 0;) sum = sum * gamma_extended * u + taylor[n];
    if (!(std::abs(sum - profile.log_c0(u)) < taylor_rounding)) break;
    last_tau_ = arrival_share * std::sqrt(u);
  }
}

double EarlyCheck::discrepancy(const hydro::TimeSeries& series) const {
  double largest = missing;
  for (const hydro::Sample& sample : series) {
    const Estimate expected = profile::energy_density(early_, sample.tau);
    if (sample.tau > last_tau_ || !(expected.error < converged)) break;
    largest = std::fmax(largest, std::abs(sample.eps - expected.value) / stress_scale(sample));
  }
  return largest;
}

}  // namespace adsweep::tuning
