#pragma once

#include <span>
#include <vector>

#include "adsweep/spectral/fields.hpp"

namespace adsweep::characteristic {

/// The numbers of points that a grid can have: multiples of the widest SIMD vector.
std::span<const int> grid_sizes();

/// The least of grid_sizes() that is not below `wanted`, or else the greatest.
int grid_size(double wanted);

/// Chebyshev points x on [0, 1], with dense matrices that act on values there.
class Grid {
 public:
  /// The inverses of x d/dx + k need no boundary condition: only one solution is regular at 0.
  enum Operator {
    derivative,
    inverse_1,
    inverse_3_halves,
    inverse_4,
    inverse_5,
    to_chebyshev,
    operators
  };

  /// Each size is built once in a process. Throws InputError unless it is one of grid_sizes().
  static const Grid& of_size(int points);

  [[nodiscard]] int points() const { return static_cast<int>(x_.size()); }
  [[nodiscard]] const std::vector<double>& x() const { return x_; }
  /// 1/x, with 0 at x = 0.
  [[nodiscard]] const std::vector<double>& inverse_x() const { return inverse_x_; }

  /// Multiplies the values `in` by a matrix. `in` and `out` must not overlap.
  void apply(Operator matrix, const double* in, double* out) const;
  /// The polynomial through the values f, at x.
  [[nodiscard]] double interpolate(const double* f, double x) const;
  /// The x at which the polynomial through rising values has this value; missing outside them.
  [[nodiscard]] double locate(const double* rising, double value) const;

 private:
  explicit Grid(int points);

  std::vector<double> x_, inverse_x_, barycentric_;
  spectral::Fields matrices_;
};

}  // namespace adsweep::characteristic
