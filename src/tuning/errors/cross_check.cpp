#include "tuning/errors/cross_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/profile/early_series.hpp"

namespace adsweep::tuning {

CrossCheck cross_check(const Witness& witness, const hydro::TimeSeries& series,
                       const Estimate& u0_eh) {
  CrossCheck check;
  double worst = model::disagreement;  // in joint errors
  const auto include = [&](double difference, double error, const auto& describe) {
    check.discrepancy = std::fmax(check.discrepancy, difference);
    if (!(difference > worst * error)) return;
    worst = difference / error;
    check.disagreement =
        fmt::format("{} by {:.1e}, which is {:.0f} times the error", describe(), difference, worst);
  };

  // One series lies on the other's grid, or on that with its density doubled.
  for (const hydro::Sample& seen : witness.series) {
    const auto own = std::ranges::lower_bound(series, seen.tau, {}, &hydro::Sample::tau);
    if (own == series.end() || own->tau != seen.tau) continue;
    const double scale = stress_scale(*own);
    include(std::abs(seen.eps - own->eps) / scale, (seen.eps_err + own->eps_err) / scale,
            [&] { return fmt::format("eps at tau = {:.4g} differs", seen.tau); });
  }
  for (const auto& [bound, side] : {std::pair{witness.outside, -1}, {witness.inside, 1}}) {
    if (!bound.established() || !u0_eh.established()) continue;
    include(std::max(0.0, side * (1 - bound.value / u0_eh.value)),
            (bound.error + u0_eh.error) / u0_eh.value,
            [] { return std::string("u0_eh lies outside the ADM run's bracket"); });
  }
  return check;
}

double early_discrepancy(const profile::Profile& profile, const hydro::TimeSeries& series) {
  constexpr int terms = 32;
  /// The early-time series is used for as long as its own error is below this.
  constexpr double converged = 1e-10;
  // It knows nothing of a feature that the Taylor series of ln C0 misses by more than rounding, and
  // light from the depth u arrives a little before tau = sqrt(u).
  constexpr long double taylor_rounding = 1e-13L;
  constexpr double arrival_share = 0.9;
  double last_tau = 0;
  for (const double u : profile.landmarks()) {
    long double sum = 0;
    const auto& taylor = profile.series().log_c0;
    for (std::size_t n = taylor.size(); n-- > 0;) sum = sum * gamma_extended * u + taylor[n];
    if (!(std::abs(sum - profile.log_c0(u)) < taylor_rounding)) break;
    last_tau = arrival_share * std::sqrt(u);
  }
  const profile::EarlySeries early = profile::early_series(profile.series(), terms);
  double largest = missing;
  for (const hydro::Sample& sample : series) {
    const Estimate expected = profile::energy_density(early, sample.tau);
    if (sample.tau > last_tau || !(expected.error < converged)) break;
    largest = std::fmax(largest, std::abs(sample.eps - expected.value) / stress_scale(sample));
  }
  return largest;
}

}  // namespace adsweep::tuning
