#include "laurent.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace adsweep::profile {
namespace {

using Terms = std::vector<long double>;

/// A sum this far below its terms is rounding: taking it as zero lets divisions cancel poles.
constexpr long double cancellation = 64 * std::numeric_limits<long double>::epsilon();
/// Powers of y beyond this are cut off, which bounds time and memory.
constexpr int highest_power = 1000;

/// s and c with s' = c a' and c' = sign s a', from their values at zero.
std::pair<Laurent, Laurent> rotate(const Laurent& a, long double s0, long double c0, int sign) {
  Terms s(a.end());
  Terms c(a.end());
  s[0] = s0;
  c[0] = c0;
  for (int n = 1; n < a.end(); ++n) {
    for (int k = 1; k <= n; ++k) {
      s[n] += k * a[k] * c[n - k];
      c[n] += k * a[k] * s[n - k];
    }
    s[n] /= n;
    c[n] /= sign * n;
  }
  return {{0, std::move(s)}, {0, std::move(c)}};
}

std::pair<Laurent, Laurent> circular(const Laurent& a) {
  // A multiple of pi/2 must give an exact zero, so that the poles of tan are seen.
  const auto snap = [](long double v) { return std::abs(v) < cancellation ? 0 : v; };
  return rotate(a, snap(std::sin(a.value())), snap(std::cos(a.value())), -1);
}

std::pair<Laurent, Laurent> hyperbolic(const Laurent& a) {
  return rotate(a, std::sinh(a.value()), std::cosh(a.value()), 1);
}

}  // namespace

Laurent::Laurent(int lead, Terms coefficients) : lead_(lead), c_(std::move(coefficients)) {
  const auto first = std::find_if(c_.begin(), c_.end(), [](long double v) { return v != 0; });
  lead_ += static_cast<int>(first - c_.begin());
  c_.erase(c_.begin(), first);
  if (lead_ < -highest_power) throw NoSeries("it has a pole");
  lead_ = std::min(lead_, highest_power);
  c_.resize(std::min(size(), highest_power - lead_));
  if (!std::all_of(c_.begin(), c_.end(), [](long double v) { return std::isfinite(v); })) {
    throw NoSeries("it is not a finite real number");
  }
}

long double Laurent::value() const {
  if (lead_ < 0 && size() > 0) throw NoSeries("the argument of a function diverges");
  if (end() <= 0) throw TooFewTerms();
  return (*this)[0];
}

Laurent operator*(long double a, const Laurent& b) {
  Terms c(b.size());
  for (int n = 0; n < b.size(); ++n) c[n] = a * b[b.lead() + n];
  return {b.lead(), std::move(c)};
}

Laurent operator-(const Laurent& a) { return -1 * a; }

Laurent operator+(const Laurent& a, const Laurent& b) {
  const int lead = std::min(a.lead(), b.lead());
  Terms c(std::min(a.end(), b.end()) - lead);
  for (int n = lead; n < lead + std::ssize(c); ++n) {
    const long double sum = a[n] + b[n];
    c[n - lead] = std::abs(sum) < cancellation * std::abs(a[n]) ? 0 : sum;
  }
  return {lead, std::move(c)};
}

Laurent operator+(long double a, const Laurent& b) {
  Terms c(std::max(b.end(), 1));
  c[0] = a;
  return Laurent(0, std::move(c)) + b;
}

Laurent operator-(const Laurent& a, const Laurent& b) { return a + -b; }

Laurent operator*(const Laurent& a, const Laurent& b) {
  Terms c(std::min(a.size(), b.size()));
  for (int k = 0; k < std::ssize(c); ++k) {
    const long double factor = a[a.lead() + k];
    if (factor == 0) continue;
    for (int n = k; n < std::ssize(c); ++n) c[n] += factor * b[b.lead() + n - k];
  }
  return {a.lead() + b.lead(), std::move(c)};
}

Laurent operator/(const Laurent& a, const Laurent& b) {
  if (b.size() == 0) throw TooFewTerms();
  Terms c(std::min(a.size(), b.size()));
  for (int n = 0; n < std::ssize(c); ++n) {
    long double sum = a[a.lead() + n];
    for (int k = 1; k <= n; ++k) sum -= b[b.lead() + k] * c[n - k];
    c[n] = sum / b[b.lead()];
  }
  return {a.lead() - b.lead(), std::move(c)};
}

Laurent derivative(const Laurent& a) {
  Terms c(a.size());
  for (int n = a.lead(); n < a.end(); ++n) c[n - a.lead()] = n * a[n];
  return {a.lead() - 1, std::move(c)};
}

Laurent chain(long double value, const Laurent& slope, const Laurent& a) {
  const Laurent rate = slope * derivative(a);
  if (rate.lead() < 0) {
    if (rate.size() == 0) throw TooFewTerms();
    throw NoSeries("a function has a branch point");
  }
  Terms c(rate.end() + 1);
  c[0] = value;
  for (int n = 1; n <= rate.end(); ++n) c[n] = rate[n - 1] / n;
  return {0, std::move(c)};
}

Laurent compose(std::span<const long double> taylor, const Laurent& a) {
  // Horner's rule in a - a(0). Each pass overwrites the sum from its highest power down.
  Terms sum(a.end());
  for (int k = a.end(); k-- > 0;) {
    for (int n = a.end() - 1 - k; n > 0; --n) {
      sum[n] = 0;
      for (int m = 1; m <= n; ++m) sum[n] += a[m] * sum[n - m];
    }
    sum[0] = taylor[k];
  }
  return {0, std::move(sum)};
}

Laurent pow(const Laurent& a, long double exponent) {
  const long double lead =
      std::clamp<long double>(a.lead() * exponent, -2 * highest_power, highest_power);
  if (a.size() == 0) {
    if (exponent <= 0) throw TooFewTerms();
    return {static_cast<int>(std::floor(lead)), {}};
  }
  if (std::abs(lead - std::round(lead)) > cancellation * std::abs(lead)) {
    throw NoSeries("it has a fractional power of x");
  }
  Terms c(a.size());
  c[0] = std::pow(a[a.lead()], exponent);
  for (int n = 1; n < a.size(); ++n) {
    for (int k = 1; k <= n; ++k) c[n] += (k * exponent - (n - k)) * a[a.lead() + k] * c[n - k];
    c[n] /= n * a[a.lead()];
  }
  return {static_cast<int>(std::lround(lead)), std::move(c)};
}

Laurent pow(const Laurent& a, const Laurent& exponent) {
  if (derivative(exponent).size() == 0) return pow(a, exponent.value());
  return exp(exponent * log(a));
}

Laurent exp(const Laurent& a) {
  const long double value = std::exp(a.value());
  return rotate(a, value, value, 1).first;
}

Laurent log(const Laurent& a) {
  if (a.value() <= 0) throw NoSeries("the argument of a logarithm is not positive");
  return chain(std::log(a.value()), pow(a, -1), a);
}

Laurent sin(const Laurent& a) { return circular(a).first; }
Laurent cos(const Laurent& a) { return circular(a).second; }
Laurent sinc(const Laurent& a) { return a.size() == 0 ? 1 + a : sin(a) / a; }
Laurent sinh(const Laurent& a) { return hyperbolic(a).first; }
Laurent cosh(const Laurent& a) { return hyperbolic(a).second; }

Laurent tanh(const Laurent& a) {
  // t' = (1 - t^2) a'
  const long double value = a.value();
  Terms t(a.end());
  Terms slope(a.end());
  t[0] = std::tanh(value);
  slope[0] = std::pow(std::cosh(value), -2);
  for (int n = 1; n < a.end(); ++n) {
    for (int k = 1; k <= n; ++k) t[n] += k * a[k] * slope[n - k] / n;
    for (int k = 0; k <= n; ++k) slope[n] -= t[k] * t[n - k];
  }
  return {0, std::move(t)};
}

}  // namespace adsweep::profile
