#pragma once

#include <span>
#include <stdexcept>
#include <vector>

namespace adsweep::profile {

/// An operation whose result has no Laurent series. The message says why.
class NoSeries : public std::domain_error {
 public:
  using std::domain_error::domain_error;
};

/// An operation whose result depends on terms that were cut off.
class TooFewTerms : public std::domain_error {
 public:
  TooFewTerms() : std::domain_error("a divisor vanishes") {}
};

/// y^lead (c[0] + c[1] y + ...) + O(y^end()), with c[0] != 0.
///
/// Unlike the Taylor arithmetic of autodiff libraries it has a run-time order and cancels
/// removable singularities, as in sinh(x)/x.
class Laurent {
 public:
  Laurent(int lead, std::vector<long double> coefficients);

  [[nodiscard]] int lead() const { return lead_; }
  [[nodiscard]] int end() const { return lead_ + size(); }
  [[nodiscard]] int size() const { return static_cast<int>(c_.size()); }
  /// The coefficient of y^power.
  [[nodiscard]] long double operator[](int power) const {
    return power < lead_ || power >= end() ? 0 : c_[power - lead_];
  }
  /// The value at y = 0. Throws at a pole.
  [[nodiscard]] long double value() const;

 private:
  int lead_;
  std::vector<long double> c_;
};

Laurent operator-(const Laurent& a);
Laurent operator+(const Laurent& a, const Laurent& b);
Laurent operator-(const Laurent& a, const Laurent& b);
Laurent operator*(const Laurent& a, const Laurent& b);
Laurent operator/(const Laurent& a, const Laurent& b);
Laurent operator+(long double a, const Laurent& b);
Laurent operator*(long double a, const Laurent& b);

Laurent derivative(const Laurent& a);
/// F(a), given F and F' at a: F(a(0)) + the integral of F'(a) da.
Laurent chain(long double value, const Laurent& slope, const Laurent& a);
/// F(a), from a.end() Taylor coefficients of F around a(0).
Laurent compose(std::span<const long double> taylor, const Laurent& a);

Laurent pow(const Laurent& a, long double exponent);
Laurent pow(const Laurent& a, const Laurent& exponent);
Laurent exp(const Laurent& a);
Laurent log(const Laurent& a);
Laurent sin(const Laurent& a);
Laurent cos(const Laurent& a);
Laurent sinc(const Laurent& a);
Laurent sinh(const Laurent& a);
Laurent cosh(const Laurent& a);
Laurent tanh(const Laurent& a);

}  // namespace adsweep::profile
