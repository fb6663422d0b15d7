#pragma once

#include <array>
#include <concepts>
#include <functional>
#include <span>

namespace adsweep {

/// Interpolates at `at` by the polynomial through the `points` samples around it. `x` must rise.
/// Throws InputError if there is no point.
class Stencil {
 public:
  static constexpr int most_points = 12;

  Stencil(std::span<const double> x, double at, int points);

  [[nodiscard]] double apply(const std::invocable<int> auto& sample) const {
    double sum = 0;
    for (int i = 0; i < count_; ++i) sum += weights_[i] * sample(first_ + i);
    return sum;
  }
  [[nodiscard]] double apply(const double* samples) const {
    return apply([samples](int i) { return samples[i]; });
  }

 private:
  int count_;
  int first_;
  std::array<double, most_points> weights_{};
};

/// Interpolates y(x) at `at` with a Stencil. The result is missing if there are no samples.
double interpolate(std::span<const double> x, std::span<const double> y, double at, int points = 8);

/// The root of f between `low` and `high`, by Brent's method. It is missing unless f changes sign
/// between them.
double find_root(const std::function<double(double)>& f, double low, double high);

/// Makes GSL return error codes instead of aborting, unless the program has set its own handler.
void keep_gsl_from_aborting();

}  // namespace adsweep
