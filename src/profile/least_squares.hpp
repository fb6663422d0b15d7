#pragma once

#include <span>
#include <vector>

#include "adsweep/base/numbers.hpp"
#include "adsweep/profile/fit.hpp"

namespace adsweep::profile {

/// The family of curves  start(w) + w^fixed sum of c[k] T_k(2 w/w(end) - 1),  where
/// w = x/(1 + x/knee), and start(w) is the first `fixed` terms of 1 + 0 w + w^2/2. The map spends
/// the terms near the boundary, where profiles vary fastest; an infinite knee gives w = x. A
/// logarithmic curve is the exponential of such a sum, with start(w) from 0 + 0 w + w^2/2.
struct Shape {
  double knee = infinity;
  int fixed = 0;
  /// The misfit of a value larger than this counts as a share of that value.
  double relative_above = infinity;
  /// The values must then have the curve's sign, and every misfit counts as a share of its value.
  bool logarithmic = false;
  bool negative = false;  ///< of a logarithmic curve

  [[nodiscard]] double map(double x) const { return x / (1 + x / knee); }
  [[nodiscard]] double weight(double value) const;
};

struct Curve {
  Shape shape;
  double mapped_end = 0;
  std::vector<double> coefficients{};
  /// The expected square of the misfit at a new point. Curves of any shape compare by it.
  double score = infinity;
  /// The coefficient of w^fixed at w = 0, with its standard error.
  Estimate first_free_term{};

  [[nodiscard]] double operator()(double x) const;
};

/// The least-squares curve whose number of terms, at most `most_terms`, has the lowest score
///
///     s^2 (1 + h ln N).
///
/// N is the number of points, which must rise, and s^2 the sum of squared misfits for each degree
/// of freedom. h is the mean variance of the curve midway between points, in units of s^2. While
/// the curve is tame h = terms/N, which makes this Schwarz's criterion. h soars once the curve can
/// swing between the points.
Curve fit_curve(std::span<const Point> points, const Shape& shape, std::size_t most_terms);

}  // namespace adsweep::profile
