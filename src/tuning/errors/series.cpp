#include "tuning/errors/series.hpp"

#include <algorithm>
#include <numeric>

#include "adsweep/base/numerics.hpp"
#include "adsweep/profile/early_series.hpp"

namespace adsweep::tuning {
namespace {

using hydro::Sample;
using hydro::TimeSeries;

constexpr int stencil_points = 10;
/// The bulk reading is the rougher one, by up to this factor while a pulse passes. Any more counts
/// as an error of eps.
constexpr double bulk_roughness = 1000;
/// An error that falls as n^-9 is about as large as the difference between neighbouring sizes. One
/// that falls spectrally, as most do, is several times smaller.
constexpr double error_per_difference = 1.2;
/// No error is put below this share of the stress, which rounding alone reaches.
constexpr double rounding_floor = 1e-9;
constexpr double highest_density = 1024;

/// The size of the stress tensor, which stays finite where eps passes through zero.
double stress_scale(const Sample& sample) {
  return std::max(std::abs(sample.eps), std::abs(sample.p_t));
}

/// Samples with their times, for interpolation.
struct Track {
  explicit Track(const TimeSeries& series) : samples(&series), tau(column(series, &Sample::tau)) {}

  [[nodiscard]] Sample at(double time) const {
    const Stencil stencil(tau, time, stencil_points);
    const auto value = [&](double Sample::*member) {
      return stencil.apply([&](int i) { return (*samples)[i].*member; });
    };
    return hydro::make_sample(time, value(&Sample::eps), value(&Sample::p_t));
  }

  const TimeSeries* samples;
  std::vector<double> tau;
};

/// The samples that the witness spans, with errors of eps and f from the difference. It is the
/// largest difference nearby, since the two may cross by chance.
TimeSeries compare(const TimeSeries& samples, const TimeSeries& witness) {
  const Track other(witness);
  TimeSeries raw;
  for (Sample sample : samples) {
    if (sample.tau > witness.back().tau) break;
    const Sample seen = other.at(sample.tau);
    sample.eps_err = std::max(std::abs(seen.eps - sample.eps), sample.eps_err / bulk_roughness) /
                     stress_scale(sample);
    sample.f_err = std::abs(seen.p_t * sample.eps - sample.p_t * seen.eps) /
                   (2 * square(stress_scale(sample)));
    raw.push_back(sample);
  }
  const auto size = std::ssize(raw);
  const auto reach = std::max<std::ptrdiff_t>(2, size / 40);
  TimeSeries compared = raw;
  for (std::ptrdiff_t i = 0; i < size; ++i) {
    double eps_share = rounding_floor;
    double f_share = rounding_floor;
    for (auto j = std::max<std::ptrdiff_t>(0, i - reach); j <= std::min(size - 1, i + reach); ++j) {
      eps_share = std::max(eps_share, error_per_difference * raw[j].eps_err);
      f_share = std::max(f_share, error_per_difference * raw[j].f_err);
    }
    compared[i].eps_err = eps_share;
    compared[i].f_err = f_share;
  }
  return compared;
}

/// How many samples are trusted, given each one's relative error.
std::ptrdiff_t trusted(const TimeSeries& series, Trust trust, const auto& error) {
  auto end = std::find_if(series.begin(), series.end(),
                          [&](const Sample& sample) { return !(error(sample) <= trust.passing); });
  while (end != series.begin() && error(end[-1]) > trust.lasting) --end;
  return end - series.begin();
}

Sample resample(const Track& track, const TimeSeries& compared, double tau) {
  Sample sample = track.at(tau);
  const auto above = std::upper_bound(track.tau.begin(), track.tau.end(), tau) - track.tau.begin();
  const Sample& left = compared[above - 1];
  const Sample& right = compared[std::min(above, std::ssize(compared) - 1)];
  sample.eps_err = std::max(left.eps_err, right.eps_err) * stress_scale(sample);
  sample.f_err = std::max(left.f_err, right.f_err) * square(stress_scale(sample) / sample.eps);
  sample.hamiltonian = left.hamiltonian;
  sample.momentum = left.momentum;
  return sample;
}

bool reproduces(const TimeSeries& series, const TimeSeries& compared) {
  constexpr double good_enough = 1e-7;
  const Track track(series);
  return std::all_of(compared.begin(), compared.end(), [&](const Sample& sample) {
    return sample.tau >= series.back().tau ||
           std::abs(track.at(sample.tau).p_t - sample.p_t) <
               std::max(good_enough, 4 * (sample.eps_err + sample.f_err)) * stress_scale(sample);
  });
}

/// Raises the errors to the failure of d(tau eps)/dtau = -p_L over the samples before. This shows
/// a bias that both resolutions share.
void include_conservation(TimeSeries& series, const TimeGrid& grid) {
  constexpr std::size_t span = 16;
  constexpr std::array<double, 4> boole{14, 32, 12, 32};
  std::vector<double> f_excess;  // at the middle of each span
  for (std::size_t end = span; end < series.size(); ++end) {
    double integral = 0;
    for (std::size_t k = 0; k <= span; ++k) {
      const Sample& sample = series[end - span + k];
      integral += (k % span == 0 ? 7 : boole[k % 4]) * sample.p_l * (sample.tau + grid.scale);
    }
    Sample& last = series[end];
    const Sample& first = series[end - span];
    const double residual =
        last.tau * last.eps - first.tau * first.eps + integral * 2 / (45 * grid.density);
    last.eps_err = std::max(last.eps_err, std::abs(residual) / (2 * last.tau));
    // Or the fault lies with p_L = (3 - 4f) eps.
    f_excess.push_back(residual /
                       (4 * stress_scale(series[end - span / 2]) * (last.tau - first.tau)));
  }
  // A drift keeps its sign. Rounding in eps does not, and must not pass for an error of f.
  for (std::size_t i = span; i + span < f_excess.size(); ++i) {
    const double sum = std::accumulate(&f_excess[i - span], &f_excess[i + span], 0.0);
    double& error = series[i + span / 2].f_err;
    error = std::max(error, std::abs(sum) / (2 * span));
  }
}

}  // namespace

double relative_error(const Sample& sample) { return sample.eps_err / stress_scale(sample); }

TimeGrid time_grid(const profile::Profile& profile) {
  constexpr double longest_scale = 0.25;  // the early-time series converges about this far
  return {std::fmin(longest_scale, std::sqrt(profile.u0_fg()) / 2), 128};
}

TimeSeries certify(const TimeSeries& samples, const TimeSeries& witness, TimeGrid grid, Trust trust,
                   double until_tau) {
  if (std::min(samples.size(), witness.size()) < stencil_points) return {};
  const TimeSeries compared = compare(samples, witness);
  // The last two samples are left out: interpolation would be one-sided there.
  const auto kept = std::min(
      trusted(compared, trust, [](const Sample& s) { return std::max(s.eps_err, s.f_err); }),
      std::ssize(samples) - 2);
  if (kept < 2) return {};
  const double end = std::min(until_tau, compared[kept - 1].tau);

  const Track track(samples);
  TimeSeries series;
  for (;; grid.density *= 2) {
    series.clear();
    for (int k = 0; grid.at(k) < end; ++k) series.push_back(resample(track, compared, grid.at(k)));
    if (grid.density >= highest_density || reproduces(series, compared)) break;
  }
  include_conservation(series, grid);
  if (end == until_tau) {
    // A sample very close to the last would trouble whoever interpolates.
    if (series.size() > 1 && end - series.back().tau < 0.1 * grid.at(1)) series.pop_back();
    series.push_back(resample(track, compared, end));
  }
  series.resize(trusted(series, trust, relative_error));
  return series;
}

double early_discrepancy(const profile::Profile& profile, const TimeSeries& series) {
  constexpr int terms = 32;
  constexpr double converged = 1e-10;
  // The series knows nothing of a feature that the Taylor series of ln C0 misses, and light from
  // the depth u arrives at about tau = sqrt(u).
  double last_tau = 0;
  for (const double u : profile.landmarks()) {
    long double sum = 0;
    const auto& taylor = profile.series().log_c0;
    for (std::size_t n = taylor.size(); n-- > 0;) sum = sum * gamma_extended * u + taylor[n];
    if (!(std::abs(sum - profile.log_c0(u)) < 1e-13L)) break;
    last_tau = 0.9 * std::sqrt(u);
  }
  const profile::EarlySeries early = profile::early_series(profile.series(), terms);
  double largest = missing;
  for (const Sample& sample : series) {
    const Estimate expected = profile::energy_density(early, sample.tau);
    if (sample.tau > last_tau || !(expected.error < converged)) break;
    largest = std::fmax(largest, std::abs(sample.eps - expected.value) / stress_scale(sample));
  }
  return largest;
}

}  // namespace adsweep::tuning
