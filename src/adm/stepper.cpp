#include "adsweep/adm/stepper.hpp"

#include <utility>

#include "adm/tableau.hpp"
#include "adsweep/base/errors.hpp"
#include "adsweep/spectral/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "adm/stepper.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace adsweep::adm::HWY_NAMESPACE {

/// The row is known at compile time, so that its zeros cost nothing.
template <int row>
void combine_row(std::ptrdiff_t size, double dt, const double* state, const double* stages,
                 double* out) {
  ADSWEEP_INDEPENDENT
  for (std::ptrdiff_t j = 0; j < size; ++j) {
    double sum = tableau::weights[row][0] * stages[j];
#pragma GCC unroll 12
    for (int k = 1; k <= row; ++k) {
      if (tableau::weights[row][k] != 0) sum += tableau::weights[row][k] * stages[k * size + j];
    }
    out[j] = state[j] + dt * sum;
  }
}

template <int... rows>
constexpr auto row_functions(std::integer_sequence<int, rows...> /*unused*/) {
  return std::array{&combine_row<rows>...};
}

void combine(int row, std::ptrdiff_t size, double dt, const double* state, const double* stages,
             double* out) {
  static constexpr auto functions =
      row_functions(std::make_integer_sequence<int, tableau::stages>());
  functions[row](size, dt, state, stages, out);
}

}  // namespace adsweep::adm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace adsweep::adm {
namespace {
HWY_EXPORT(combine);

void require_shape(const spectral::Fields& state, const spectral::Fields& shape) {
  if (state.stride() != shape.stride() || state.size() != shape.size()) {
    throw InputError("the state does not have the shape for which the stepper was made");
  }
}
}  // namespace

static_assert(Stepper::evaluations_per_step == tableau::stages);

Stepper::Stepper(Equations equations, const spectral::Fields& shape)
    : equations_(std::move(equations)),
      trial_(shape),
      stages_(tableau::stages * shape.rows(), shape.stride() - 1) {
  if (!equations_) throw InputError("a stepper needs equations");
}

void Stepper::start(double t, const spectral::Fields& state) {
  require_shape(state, trial_);
  equations_(t, state, stages_[0]);
}

void Stepper::step(double t, double dt, spectral::Fields& state) {
  require_shape(state, trial_);
  for (int row = 0; row < tableau::stages; ++row) {
    HWY_DYNAMIC_DISPATCH(combine)(row, state.size(), dt, state[0], stages_[0], trial_[0]);
    if (row + 1 < tableau::stages)
      equations_(t + tableau::times[row] * dt, trial_, stages_[(row + 1) * state.rows()]);
  }
  std::swap(state, trial_);
  start(t + dt, state);
}

}  // namespace adsweep::adm
#endif
