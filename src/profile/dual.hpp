#pragma once

#include <cmath>
#include <span>

#include "adsweep/base/numbers.hpp"

namespace adsweep::profile {

/// A value and its exact first derivative. It has the same operations as Laurent.
struct Dual {
  long double v = 0;
  long double d = 0;
  [[nodiscard]] long double value() const { return v; }
};

inline Dual operator-(Dual a) { return {-a.v, -a.d}; }
inline Dual operator+(Dual a, Dual b) { return {a.v + b.v, a.d + b.d}; }
inline Dual operator-(Dual a, Dual b) { return {a.v - b.v, a.d - b.d}; }
inline Dual operator*(Dual a, Dual b) { return {a.v * b.v, a.d * b.v + a.v * b.d}; }
inline Dual operator/(Dual a, Dual b) { return {a.v / b.v, (a.d - a.v / b.v * b.d) / b.v}; }
inline Dual operator+(long double a, Dual b) { return {a + b.v, b.d}; }
inline Dual operator*(long double a, Dual b) { return {a * b.v, a * b.d}; }
inline Dual chain(long double value, Dual slope, Dual a) {
  return {value, a.d == 0 ? 0 : slope.v * a.d};
}
inline Dual log(Dual a) { return {std::log(a.v), a.d / a.v}; }
inline Dual sin(Dual a) { return {std::sin(a.v), std::cos(a.v) * a.d}; }
inline Dual cos(Dual a) { return {std::cos(a.v), -std::sin(a.v) * a.d}; }
inline Dual sinh(Dual a) { return {std::sinh(a.v), std::cosh(a.v) * a.d}; }
inline Dual cosh(Dual a) { return {std::cosh(a.v), std::sinh(a.v) * a.d}; }
inline Dual tanh(Dual a) { return {std::tanh(a.v), a.d / square(std::cosh(a.v))}; }
inline Dual exp(Dual a) {
  const long double value = std::exp(a.v);
  return {value, value * a.d};
}
inline Dual pow(Dual a, long double exponent) {
  if (a.d == 0) return {std::pow(a.v, exponent), 0};
  const long double lower = exponent == 2 ? a.v : std::pow(a.v, exponent - 1);
  return {lower * a.v, exponent * lower * a.d};
}
inline Dual pow(Dual a, Dual b) { return b.d == 0 ? pow(a, b.v) : exp(b * log(a)); }

inline Dual sinc(Dual a) {
  // Near 0 the derivative of the quotient cancels, so the series sum (-a^2)^k/(2k + 1)! is used.
  constexpr int terms = 10;  // exact to rounding for |a| < 1
  if (!(std::abs(a.v) < 1)) return sin(a) / a;
  Dual sum{1, 0};
  for (int k = terms; k > 0; --k) sum = 1 + -1.0L / (2 * k * (2 * k + 1)) * (a * a * sum);
  return sum;
}

/// F(a), from the first two Taylor coefficients of F around the value of a.
inline Dual compose(std::span<const long double> taylor, Dual a) {
  return chain(taylor[0], {taylor[1], 0}, a);
}

}  // namespace adsweep::profile
