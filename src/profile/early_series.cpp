// A, B and C are the logarithms of the warp factors (B without its factor tau), S = A + B + 2C,
// s = gamma tau^2, D = x d/dx and T = tau d/dtau. Einstein's equations are
//
//   (1)  D^2 S - DS + (DA)^2 + (DB)^2 + 2 (DC)^2 = 0
//   (2)  D[T(B + 2C) + B - A] + TB D(B - A) + 2 TC D(C - A) = 0
//   (3)  exp(2A) [4 D^2 C - 8 DC - 2 DS + 4 DC DS] = (x/s) [T^2 C + TC T(S - 2A)]
//
// On a term s^k x^n, D is n and T is 2k. Every field starts at n = 2, so that a product involves
// only terms of lower weight k + n.

#include "adsweep/profile/early_series.hpp"

#include <gsl/gsl_fit.h>

#include <algorithm>
#include <cmath>

namespace adsweep::profile {
namespace {

struct Term {
  long double a = 0, b = 0, c = 0, s = 0;
  long double exp_2a = 0;   ///< of exp(2A) - 1
  long double bracket = 0;  ///< of the left bracket of (3)
};

/// The radius from a straight line through the upper envelope of ln|coefficient| against k.
double estimate_radius(const std::vector<double>& e) {
  constexpr std::size_t block = 4;  // spans the zeros and sign patterns of the coefficients
  std::vector<double> order;
  std::vector<double> size;
  double slope = 0;
  // The second pass picks each block's largest term with the trend taken out.
  for (int pass = 0; pass < 2; ++pass) {
    order.clear();
    size.clear();
    for (std::size_t end = e.size(); end >= block + e.size() / 2; end -= block) {
      const auto height = [&](std::size_t k) {
        return std::log(std::abs(e[k])) - slope * static_cast<double>(k);
      };
      std::size_t best = end - block;
      for (std::size_t k = best; k < end; ++k) best = height(k) > height(best) ? k : best;
      if (!std::isfinite(height(best))) continue;
      order.push_back(static_cast<double>(best));
      size.push_back(std::log(std::abs(e[best])));
    }
    if (order.size() < 2) return missing;
    double unused = 0;
    gsl_fit_linear(order.data(), 1, size.data(), 1, order.size(), &unused, &slope, &unused, &unused,
                   &unused, &unused);
  }
  return std::sqrt(std::exp(-slope) / gamma_scale);
}

EarlySeries solve_orders(const BoundarySeries& boundary, int terms,
                         const std::function<void()>& poll) {
  const int top = order_for_early_terms(terms);
  std::vector<std::vector<Term>> f(top + 1, std::vector<Term>(top + 1));  // [k][n]
  for (int weight = 2; weight <= top; ++weight) {
    if (poll) poll();
    f[0][weight].c = boundary.log_c0.at(weight);
    for (int k = 0, n = weight; n >= 2; ++k, --n) {
      long double squares = 0, mixed = 0, dc_ds = 0, exponential = 0, product = 0;
      for (int i = 0; i <= k; ++i) {
        for (int m = 2; m <= n - 2; ++m) {
          const Term& p = f[i][m];
          const Term& q = f[k - i][n - m];
          squares += m * (n - m) * (p.a * q.a + p.b * q.b + 2 * p.c * q.c);
          mixed += 2 * i * (n - m) * (p.b * (q.b - q.a) + 2 * p.c * (q.c - q.a));
          dc_ds += m * (n - m) * p.c * q.s;
          exponential += m * p.a * q.exp_2a;
          product += p.exp_2a * q.bracket;
        }
      }
      Term& t = f[k][n];
      t.s = -squares / (n * (n - 1));
      t.b = (t.s - (2 + 4 * k) * t.c - mixed / n) / (2 * k + 2);
      t.a = t.s - t.b - 2 * t.c;
      t.exp_2a = 2 * t.a + 2 * exponential / n;
      t.bracket = 4 * n * (n - 2) * t.c - 2 * n * t.s + 4 * dc_ds;
      if (n == 2) continue;
      long double in_time = 0;
      for (int i = 1; i <= k; ++i) {
        for (int m = 2; m <= n - 3; ++m) {
          const Term& q = f[k + 1 - i][n - 1 - m];
          in_time += 4 * i * (k + 1 - i) * f[i][m].c * (q.s - 2 * q.a);
        }
      }
      f[k + 1][n - 1].c = (t.bracket + product - in_time) / (4 * (k + 1) * (k + 1));
    }
  }
  EarlySeries series;
  for (int k = 0; k < terms; ++k) {
    series.coefficients.push_back(static_cast<double>(0 - 2 * f[k][2].a));
  }
  series.radius = estimate_radius(series.coefficients);
  return series;
}

}  // namespace

EarlySeries early_series(const BoundarySeries& boundary, int terms) {
  if (terms < 1 || terms >= std::ssize(boundary.log_c0) - order_for_early_terms(0)) {
    throw InputError("the number of terms must be positive, and less than the order of ln C0");
  }
  return solve_orders(boundary, terms, {});
}

EarlySeries early_series(const Definition& definition, int terms,
                         const std::function<void()>& poll) {
  if (terms < 1 || terms > most_early_terms) {
    throw InputError("the number of terms must be from 1 to " + std::to_string(most_early_terms));
  }
  // With fewer terms than this, the estimate of the radius is rough.
  constexpr int terms_for_radius = 60;
  const int computed = std::max(terms, terms_for_radius);
  EarlySeries series =
      solve_orders(boundary_series(definition, order_for_early_terms(computed)), computed, poll);
  series.coefficients.resize(terms);
  return series;
}

Estimate energy_density(const EarlySeries& series, double tau) {
  constexpr std::size_t last_terms = 6;
  const auto& e = series.coefficients;
  if (e.empty()) return {};
  Estimate sum{0, 0};
  double power = 1;
  for (std::size_t k = 0; k < e.size(); ++k) {
    sum.value += e[k] * power;
    if (k + last_terms >= e.size()) sum.error += std::abs(e[k] * power);
    power *= gamma_scale * tau * tau;
  }
  return sum;
}

}  // namespace adsweep::profile
