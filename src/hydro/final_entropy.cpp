#include "adsweep/hydro/final_entropy.hpp"

#include <algorithm>

#include "adsweep/hydro/gradient_series.hpp"

namespace adsweep::hydro {
namespace {

/// The series for T is good to 1e-5 from here on.
constexpr double least_w = 0.65;
/// The spread is taken over half a period of the transient, so that no phase can hide it.
constexpr double window = pi / transient_frequency;

}  // namespace

FinalEntropy final_entropy(const TimeSeries& series) {
  // Only the last stretch of samples is used, on which w is above least_w and rises.
  std::size_t first = series.size();
  while (first > 0 && series[first - 1].w > least_w &&
         (first == series.size() || series[first - 1].w < series[first].w)) {
    --first;
  }
  std::vector<double> entropy(series.size());
  for (std::size_t i = first; i < series.size(); ++i) {
    entropy[i] = square(lambda(series[i].tau, series[i].w));
  }

  FinalEntropy best;
  for (std::size_t end = series.size(); end-- > first;) {
    const double last_w = series[end].w;
    if (series[first].w > last_w - window) break;
    // The value is the mean over the last third of the window, which also averages out noise.
    double mean = 0, noise = 0, count = 0;
    for (std::size_t i = end; series[i].w > last_w - window / 3; --i) {
      mean += entropy[i];
      noise += 0.75 * entropy[i] * series[i].eps_err / series[i].eps;  // Lambda^2 goes as eps^(3/4)
      ++count;
    }
    mean /= count;
    noise /= count;
    double spread = 0;
    for (std::size_t i = end; series[i].w > last_w - window; --i) {
      spread = std::max(spread, std::abs(entropy[i] - mean));
    }
    // A window is no plateau if later samples leave it by more than their own error.
    double later_drift = 0;
    for (std::size_t i = end + 1; i < series.size(); ++i) {
      later_drift = std::max(later_drift, std::abs(entropy[i] - mean) -
                                              entropy[i] * series[i].eps_err / series[i].eps);
    }
    const double error = std::max(spread, later_drift) + noise;
    if (!(error >= best.entropy.error)) best = {{mean, error}, spread > 2 * noise};
  }
  return best;
}

}  // namespace adsweep::hydro
