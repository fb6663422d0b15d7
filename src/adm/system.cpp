#include "adsweep/adm/system.hpp"

#include <algorithm>
#include <cmath>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numbers.hpp"
#include "adsweep/spectral/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "adm/system.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace adsweep::adm::HWY_NAMESPACE {

using Index = std::ptrdiff_t;
using S = System;

enum class Elementary { exp, expm1, log1p };

/// The scalar path calls the C library, and so is an independent check of the others.
template <Elementary function>
HWY_INLINE void apply(Index count, const double* in, double* out) {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || !HWY_HAVE_FLOAT64
  for (Index j = 0; j < count; ++j) {
    out[j] = function == Elementary::exp     ? std::exp(in[j])
             : function == Elementary::expm1 ? std::expm1(in[j])
                                             : std::log1p(in[j]);
  }
#else
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<double, spectral::simd_width> d;
  for (Index j = 0; j < count; j += static_cast<Index>(hn::Lanes(d))) {
    const auto x = hn::Load(d, in + j);
    if constexpr (function == Elementary::exp) hn::Store(hn::Exp(d, x), d, out + j);
    if constexpr (function == Elementary::expm1) hn::Store(hn::Expm1(d, x), d, out + j);
    if constexpr (function == Elementary::log1p) hn::Store(hn::Log1p(d, x), d, out + j);
  }
#endif
}

/// Fills the rows 1/d and z = 4 (1/d^2 - 1)/u from one exponential, and sets alpha = d.
void metric_factors(Index n, const double* state, double* r) {
  apply<Elementary::expm1>(n, state + delta * n, r + S::z * n);
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const double excess = r[S::z * n + j];
    const double inverse = 1 / (1 + excess);
    r[S::alpha * n + j] = 1 + excess;
    r[S::inverse_d * n + j] = inverse;
    r[S::z * n + j] = -excess * inverse * (1 + inverse) * r[S::four_over_u * n + j];
  }
}

/// Writes nu = ln alpha, as LapseForm defines it, into the row alpha. Its derivatives follow by the
/// chain rule.
void log_lapse(Index n, LapseForm form, double u0, const double* state, double* r) {
  double* nu = r + S::alpha * n;
  double* nu1 = r + S::nu1 * n;
  double* nu2 = r + S::nu2 * n;
  std::fill_n(nu, n, 0.0);
  std::fill_n(nu1, 2 * n, 0.0);
  const double beta0 = state[beta * n + n - 1];
  const double chi0 = state[chi * n + n - 1];
  if (form.damped) {
    const double b0_squared = std::exp(2 * beta0);
    apply<Elementary::exp>(n, state + beta * n, nu);
    ADSWEEP_INDEPENDENT
    for (Index j = 0; j < n; ++j) {
      const double u = r[S::u * n + j];
      const double beta1 = r[S::beta1 * n + j];
      const double b2 = nu[j] * nu[j] * (b0_squared / u0);
      const double share = b2 / (1 + u * b2);
      nu[j] = u * b2;
      nu1[j] = share * (1 + 2 * u * beta1);
      nu2[j] =
          share * (4 * beta1 * (1 + u * beta1) + 2 * u * r[S::beta2 * n + j]) - nu1[j] * nu1[j];
    }
    apply<Elementary::log1p>(n, nu, nu);
  }
  const auto complete = [&](const double* f, const double* initial, double* out) {
    ADSWEEP_INDEPENDENT
    for (Index j = 0; j < n; ++j) {
      out[j] = form.beta_power * f[beta * n + j] + form.chi_power * f[chi * n + j] +
               f[delta * n + j] - out[j] - initial[j];
    }
  };
  complete(state, r + S::initial_nu * n, nu);
  for (Index j = 0; j < n; ++j) nu[j] += form.beta_power * beta0 + form.chi_power * chi0;
  complete(r + S::beta1 * n, r + S::initial_nu1 * n, nu1);
  complete(r + S::beta2 * n, r + S::initial_nu2 * n, nu2);
}

void exponentiate(Index n, double* row) { apply<Elementary::exp>(n, row, row); }

/// Subtracts the boundary value from a row of rates and puts it last, as beta and chi are stored.
void split_off_boundary(Index n, Index points, double* row) {
  const double boundary = row[0];
  for (Index j = 0; j < n; ++j) row[j] -= boundary;
  std::fill(row + points, row + n, 0.0);
  row[n - 1] = boundary;
}

template <bool unit_speed>
HWY_INLINE void rates_loop(Index n, double t, const double* state, const double* r, double* out) {
  const double inverse_t = 1 / t;
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    const auto rate = rates_at(S::gather(t, inverse_t, state, r, n, unit_speed, j));
    out[beta * n + j] = rate.beta;
    out[chi * n + j] = rate.chi;
    out[delta * n + j] = rate.delta;
    out[l * n + j] = rate.l;
    out[m * n + j] = rate.m;
    out[p * n + j] = rate.p;
  }
}

void all_rates(Index n, bool unit_speed, double t, const double* state, const double* r,
               double* out) {
  unit_speed ? rates_loop<true>(n, t, state, r, out) : rates_loop<false>(n, t, state, r, out);
}

}  // namespace adsweep::adm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace adsweep::adm {
namespace {
HWY_EXPORT(metric_factors);
HWY_EXPORT(log_lapse);
HWY_EXPORT(exponentiate);
HWY_EXPORT(all_rates);
HWY_EXPORT(split_off_boundary);

void require_fit(const spectral::Fields& state, int stride) {
  if (state.stride() != stride || state.size() != variables * stride) {
    throw InputError("the state does not fit the grid of its equations");
  }
}
}  // namespace

System::System(const spectral::Grid& grid, Lapse lapse, const spectral::Fields& initial)
    : points_(grid.points()),
      u0_(grid.u0()),
      form_(form_of(lapse)),
      differentiate_(grid),
      rows_(rows, points_) {
  require_fit(initial, rows_.stride());
  const double wavenumber = pi / (2 * u0_);
  for (int j = 0; j < points_; ++j) {
    rows_[u][j] = grid.u(j);
    rows_[four_over_u][j] = j == 0 ? 0 : 4 / grid.u(j);
    rows_[a][j] = std::sin(pi / 2 * grid.gap(j));
    rows_[a1][j] = -wavenumber * std::sin(wavenumber * grid.u(j));
    rows_[a2][j] = -wavenumber * wavenumber * rows_[a][j];
  }
  unit_speed_ = lapse == Lapse::fourth && std::all_of(initial[delta], initial[delta] + points_,
                                                      [](double value) { return value == 0; });
  if (unit_speed_) return;
  const int n = rows_.stride();
  differentiate_(initial[beta], rows_[beta1], rows_[beta2]);
  HWY_DYNAMIC_DISPATCH(log_lapse)(n, form_, u0_, initial[0], rows_[0]);
  std::copy_n(rows_[alpha], n, rows_[initial_nu]);
  std::copy_n(rows_[nu1], 2 * n, rows_[initial_nu1]);
}

void System::evaluate(double t, const spectral::Fields& state, double* rates) {
  require_fit(state, rows_.stride());
  const std::ptrdiff_t n = rows_.stride();
  differentiate_(state[beta], rows_[beta1], rows_[beta2]);
  HWY_DYNAMIC_DISPATCH(metric_factors)(n, state[0], rows_[0]);
  if (!unit_speed_) {
    HWY_DYNAMIC_DISPATCH(log_lapse)(n, form_, u0_, state[0], rows_[0]);
    HWY_DYNAMIC_DISPATCH(exponentiate)(n, rows_[alpha]);
  }
  rows_[z][0] = -8 * rows_[delta1][0];
  HWY_DYNAMIC_DISPATCH(all_rates)(n, unit_speed_, t, state[0], rows_[0], rates);

  rates[delta * n] = 0;
  rates[p * n] = 0;
  HWY_DYNAMIC_DISPATCH(split_off_boundary)(n, points_, rates + beta * n);
  HWY_DYNAMIC_DISPATCH(split_off_boundary)(n, points_, rates + chi * n);
}

}  // namespace adsweep::adm
#endif
