#pragma once

#include "adsweep/adm/equations.hpp"
#include "adsweep/adm/lapse.hpp"
#include "adsweep/spectral/differentiator.hpp"

namespace adsweep::adm {

/// The rows of a state.
enum Variable { beta, chi, delta, l, m, p, variables };

/// beta and chi are stored less their values at the boundary, which sit in the last place of their
/// rows. Near the boundary they then keep their relative accuracy.
inline double boundary_value(const spectral::Fields& state, Variable row) {
  return state[row][state.stride() - 1];
}

/// The equations on a grid, with a(u) = cos(pi u/(2 u0)) freezing time at the edge.
class System {
 public:
  /// Rows that depend on the grid alone, or on the state last evaluated.
  enum Row {
    u,
    four_over_u,
    a,
    a1,
    a2,
    beta1,
    chi1,
    delta1,
    beta2,
    chi2,
    delta2,
    alpha,
    inverse_d,
    z,
    nu1,
    nu2,
    initial_nu,
    initial_nu1,
    initial_nu2,
    rows
  };

  /// The lapse is normalized to 1 on `initial`.
  System(const spectral::Grid& grid, Lapse lapse, const spectral::Fields& initial);

  /// Writes the right-hand side into `rates`, which has the layout of `state`. Allocates nothing.
  void evaluate(double t, const spectral::Fields& state, double* rates);

  [[nodiscard]] const double* operator[](Row row) const { return rows_[row]; }
  /// The variables and their derivatives at grid point j. `state` must be the one last evaluated.
  [[nodiscard]] Point point(double t, const spectral::Fields& state, int j) const {
    return gather(t, 1 / t, state[0], rows_[0], rows_.stride(), unit_speed_, j);
  }
  /// Whether alpha = d everywhere, so that light moves at unit speed in the tortoise coordinate.
  [[nodiscard]] bool has_unit_speed() const { return unit_speed_; }
  /// The largest of the last few Chebyshev coefficients of beta, chi and delta.
  [[nodiscard]] double tail() const { return differentiate_.tail(); }

  /// Collects point j from raw rows. It is public so that the vectorized loops can call it.
  [[gnu::always_inline]] static Point gather(double t, double inverse_t, const double* state,
                                             const double* data, std::ptrdiff_t stride,
                                             bool unit_speed, std::ptrdiff_t j) {
    const double* s = state + j;
    const double* r = data + j;
    return {t,
            inverse_t,
            r[u * stride],
            r[a * stride],
            r[a1 * stride],
            r[a2 * stride],
            r[beta1 * stride],
            r[beta2 * stride],
            r[chi1 * stride],
            r[chi2 * stride],
            r[delta1 * stride],
            r[(unit_speed ? delta1 : nu1) * stride],
            r[(unit_speed ? delta2 : nu2) * stride],
            s[l * stride],
            s[m * stride],
            s[p * stride],
            r[alpha * stride],
            r[inverse_d * stride] * r[inverse_d * stride],
            r[z * stride]};
  }

 private:
  int points_;
  double u0_;
  LapseForm form_;
  bool unit_speed_ = false;
  spectral::Differentiator differentiate_;
  spectral::Fields rows_;
};

}  // namespace adsweep::adm
