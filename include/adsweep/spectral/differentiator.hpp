#pragma once

#include <array>
#include <memory>

#include "adsweep/spectral/fields.hpp"
#include "adsweep/spectral/grid.hpp"

namespace adsweep::spectral {

/// First and second u-derivatives of three functions at once, by four FFTs of length 2n.
///
/// In theta a function is even, its first derivative odd and its second even, so one inverse
/// transform returns both. Two functions share a complex transform and the third takes a real one.
/// The second derivative comes from the transform too: applying d/du twice would raise the spectral
/// radius and shorten the stable step.
///
/// The transforms act on h = (f - f(0))/X, not on f. The derivatives are the same in exact
/// arithmetic, but near the boundary, where the stress tensor is read, their rounding error is
/// about n^2 times smaller.
class Differentiator {
 public:
  explicit Differentiator(const Grid& grid);

  /// `f`, `first` and `second` each point to three consecutive rows of a Fields. The second
  /// derivatives at the two ends are left at zero: the equations multiply them by zero.
  void operator()(const double* f, double* first, double* second);

  /// The largest of the last few Chebyshev coefficients of the three functions last differentiated.
  [[nodiscard]] double tail() const;

  /// The rows of constant factors. They are public so that the vectorized loops can name them.
  enum Factor {
    inverse_x,
    closure,
    value_to_first,
    odd_to_first,
    even_to_second,
    odd_to_second,
    first_to_second,
    factor_rows
  };

 private:
  struct Plans;
  static std::shared_ptr<const Plans> plans_for(int intervals);

  int intervals_;
  std::shared_ptr<const Plans> plans_;
  Fields factors_;
  Fields deflated_;
  Fields work_;
  static constexpr int tail_modes = 10;
  std::array<std::array<double, tail_modes>, 3> last_modes_{};  ///< of h, from mode n down
};

}  // namespace adsweep::spectral
