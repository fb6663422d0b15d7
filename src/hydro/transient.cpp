// The amplitude of the lowest mode, from linear fits of two modes to A - attractor(w).
//
// Each fit takes one period of the lowest mode, and the windows follow one another by a quarter of
// it. Early ones suffer from higher modes and from terms in C^2, and late ones from the errors of
// the series. With C_j from window j, the error of C_j is
//
//     shift_factor max(|C_j - C_(j-1)|, |C_j - C_(j+1)|) + the largest A_err/|mode| as j begins.
//
// The first term sees all that is no mode. The second is for an error of the earlier evolution,
// which rings as a mode, but cannot exceed the series' own error. The window with the least error
// gives the amplitude.

#include "adsweep/hydro/transient.hpp"

#include <gsl/gsl_linalg.h>

#include <algorithm>
#include <span>

#include "adsweep/base/numerics.hpp"
#include "adsweep/hydro/attractor.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/thermalization.hpp"

namespace adsweep::hydro {
namespace {

/// The real and imaginary parts of two amplitudes.
constexpr std::size_t unknowns = 4;
constexpr std::size_t quarters_in_window = 4;
constexpr double quarter_period = pi / (2 * transient_frequency);
/// With fewer samples, a fit could follow their noise.
constexpr int fewest_fitted_samples = 3 * unknowns;
/// Below this w, the last of a mode's corrections exceeds 10%. Windows that begin near it serve
/// only series that end at about w = 1, as those of format 1 do.
constexpr double least_fitted_w = 0.4;
/// Within this much of w, the lowest mode falls from 1 to below rounding.
constexpr double longest_ringing = 3;
/// What a fit leaves out falls to a quarter from one window to the next, but it also turns in the
/// complex plane, and the errors of the series add to it.
constexpr double shift_factor = 2;
/// A larger error than this share of the amplitude means that no window shows the mode.
constexpr double most_relative_error = 0.3;

/// The normal equations of a fit to some samples, each divided by the size of the lowest mode.
struct Stretch {
  std::array<double, unknowns * unknowns> matrix{};
  std::array<double, unknowns> right{};
  int samples = 0;
  double largest_error = 0;

  void add(const Sample& sample) {
    const std::complex<double> lowest = modes()[0](sample.w), second = modes()[1](sample.w);
    const double weight = 1 / std::sqrt(std::norm(lowest));
    const std::array terms{weight * lowest.real(), -weight * lowest.imag(), weight * second.real(),
                           -weight * second.imag()};
    const Estimate fluid = attractor(sample.w);
    const double excess = weight * (anisotropy_of(sample.f) - fluid.value);
    for (std::size_t i = 0; i < unknowns; ++i) {
      right[i] += terms[i] * excess;
      for (std::size_t j = 0; j < unknowns; ++j) matrix[i * unknowns + j] += terms[i] * terms[j];
    }
    ++samples;
    // The error of eps is one of w, and the attractor falls about as 1/w.
    const double error = anisotropy_per_f * sample.f_err + fluid.error +
                         fluid.value * sample.eps_err / (4 * sample.eps);
    largest_error = std::max(largest_error, weight * error);
    if (std::isnan(error)) largest_error = infinity;
  }
};

std::complex<double> fit_amplitude(std::span<const Stretch> parts) {
  Stretch sum;
  for (const Stretch& part : parts) {
    std::ranges::transform(sum.matrix, part.matrix, sum.matrix.begin(), std::plus{});
    std::ranges::transform(sum.right, part.right, sum.right.begin(), std::plus{});
    sum.samples += part.samples;
  }
  gsl_matrix_view matrix = gsl_matrix_view_array(sum.matrix.data(), unknowns, unknowns);
  gsl_vector_view solution = gsl_vector_view_array(sum.right.data(), unknowns);
  const bool solved = sum.samples >= fewest_fitted_samples &&
                      gsl_linalg_cholesky_decomp1(&matrix.matrix) == GSL_SUCCESS &&
                      gsl_linalg_cholesky_svx(&matrix.matrix, &solution.vector) == GSL_SUCCESS;
  return solved ? std::complex{sum.right[0], sum.right[1]} : Amplitude{}.value;
}

/// The last stretch of the series on which w rises, in quarters of a period.
std::vector<Stretch> quarters_of(const TimeSeries& series) {
  std::size_t first = series.size() - 1;
  while (first > 0 && series[first - 1].w >= least_fitted_w &&
         series[first - 1].w < series[first].w) {
    --first;
  }
  const double start = series[first].w;
  std::vector<Stretch> quarters;
  for (const Sample& sample : std::span(series).subspan(first)) {
    if (sample.w > start + longest_ringing) break;
    quarters.resize(static_cast<std::size_t>((sample.w - start) / quarter_period) + 1);
    quarters.back().add(sample);
  }
  return quarters;
}

}  // namespace

Amplitude transient_amplitude(const TimeSeries& series) {
  if (late_transient(series) == infinity) return {};
  keep_gsl_from_aborting();
  const std::vector<Stretch> quarters = quarters_of(series);
  std::vector<Amplitude> fits;
  for (std::size_t j = 0; j + quarters_in_window <= quarters.size(); ++j) {
    fits.push_back({fit_amplitude(std::span(quarters).subspan(j, quarters_in_window))});
  }
  Amplitude best;
  for (std::size_t j = fits.size(); j-- > 1;) {
    if (j + 1 == fits.size()) continue;
    const auto distance = [&](std::size_t k) { return std::abs(fits[j].value - fits[k].value); };
    if (std::isnan(distance(j - 1) + distance(j + 1))) continue;
    fits[j].error = shift_factor * std::max(distance(j - 1), distance(j + 1)) +
                    std::max(quarters[j - 1].largest_error, quarters[j].largest_error);
    // A pulse from deep in the bulk can change the amplitude after a window that looked calm.
    for (std::size_t later = j + 1; later < fits.size(); ++later) {
      fits[j].error = std::fmax(fits[j].error, distance(later) - fits[later].error);
    }
    if (!(fits[j].error >= best.error)) best = fits[j];
  }
  return best.error < most_relative_error * std::abs(best.value) ? best : Amplitude{};
}

}  // namespace adsweep::hydro
