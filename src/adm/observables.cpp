#include "adsweep/adm/observables.hpp"

#include <gsl/gsl_linalg.h>

#include <algorithm>
#include <cmath>

namespace adsweep::adm {
namespace {

/// Weights that give the u^2 coefficient of a least-squares fit of u, u^2, ... to the first points.
/// The term in u vanishes on a solution; fitting it removes the drift of the constraints.
std::vector<double> extrapolation_weights(const spectral::Grid& grid) {
  constexpr int window = 10;
  constexpr int terms = 7;
  std::vector<double> design;
  const double width = grid.u(window);
  for (int j = 1; j <= window; ++j) {
    for (int k = 0; k < terms; ++k) design.push_back(std::pow(grid.u(j) / width, k));
  }
  std::vector<double> reflectors(terms);
  std::vector<double> weights(window);
  auto matrix = gsl_matrix_view_array(design.data(), window, terms);
  auto tau = gsl_vector_view_array(reflectors.data(), terms);
  auto result = gsl_vector_view_array(weights.data(), window);
  gsl_linalg_QR_decomp(&matrix.matrix, &tau.vector);
  // Row 1 of the pseudo-inverse is Q y, where R^T y is the second unit vector.
  for (int k = 1; k < terms; ++k) {
    double sum = k == 1 ? 1 : 0;
    for (int i = 0; i < k; ++i) sum -= design[i * terms + k] * weights[i];
    weights[k] = sum / design[k * terms + k];
  }
  gsl_linalg_QR_Qvec(&matrix.matrix, &tau.vector, &result.vector);
  for (int j = 1; j <= window; ++j) weights[j - 1] /= width * grid.u(j);
  return weights;
}

/// c^4/gamma^2 at the boundary.
double unit_of_stress(const Evolution& evolution) {
  return std::exp(4 * boundary_value(evolution.state(), chi)) / square(gamma_scale);
}

}  // namespace

/// With primes for d/du at u = 0, and in units of c^4/gamma^2,
///
///     eps = a'' + b''/b + 2 c''/c + (3/4) delta'' - delta' (beta' + 2 chi' + (3/2) delta')
///           - p' (1/(t b) + 3 m)/4,
///     p_T = c''/c + (delta'' + m (m delta' - p'))/4.
StressTensor boundary_stress_tensor(const Evolution& evolution) {
  const auto& state = evolution.state();
  const auto& grid = evolution.grid();
  const spectral::Jet b = grid.at_boundary(state[beta]);
  const spectral::Jet c = grid.at_boundary(state[chi]);
  const spectral::Jet d = grid.at_boundary(state[delta]);
  // At u = 0, (a p)' = p'. The product is differentiated because p, and with it the rounding error
  // of p, grows as 1/a towards the edge.
  const double p1 = grid.at_boundary(state[p], evolution.system()[System::a]).first;
  const double m0 = state[m][0];
  const double tb = evolution.time() * std::exp(boundary_value(state, beta));
  const double c_curvature = c.second + square(c.first);
  const double energy = evolution.system()[System::a2][0] + b.second + square(b.first) +
                        2 * c_curvature + 0.75 * d.second -
                        d.first * (b.first + 2 * c.first + 1.5 * d.first) -
                        p1 * (1 / tb + 3 * m0) / 4;
  const double pressure = c_curvature + (d.second + m0 * (d.first * m0 - p1)) / 4;
  const double unit = unit_of_stress(evolution);
  return {unit * energy, unit * pressure};
}

Observer::Observer(const Evolution& evolution)
    : evolution_(&evolution),
      differentiate_(evolution.grid()),
      derivatives_(6, evolution.grid().points()),
      extrapolation_(extrapolation_weights(evolution.grid())) {}

StressTensor Observer::bulk_stress_tensor() const {
  Weyl limit{0, 0};
  for (std::size_t j = 0; j < extrapolation_.size(); ++j) {
    const Weyl weyl = weyl_components(evolution_->point(static_cast<int>(j) + 1));
    limit.transverse += extrapolation_[j] * weyl.transverse;
    limit.longitudinal += extrapolation_[j] * weyl.longitudinal;
  }
  const double unit = unit_of_stress(*evolution_) / 4;
  return {unit * (limit.transverse + 2 * limit.longitudinal), unit * limit.transverse};
}

void Observer::differentiate_extrinsic_curvature() {
  differentiate_(evolution_->state()[l], derivatives_[0], derivatives_[3]);
}

Constraints Observer::constraints() {
  differentiate_extrinsic_curvature();
  Residual hamiltonian;
  Residual momentum;
  const auto include = [](Residual& largest, const Residual& here) {
    largest = {std::max(largest.sum, std::abs(here.sum)), std::max(largest.size, here.size)};
  };
  for (int j = 0; j < evolution_->grid().points(); ++j) {
    const Point x = evolution_->point(j);
    include(hamiltonian, hamiltonian_constraint(x));
    include(momentum, momentum_constraint(x, derivatives_[0][j], derivatives_[1][j]));
  }
  // The terms of the momentum constraint are pure numbers that all start at zero, so 1 is added to
  // their size.
  return {hamiltonian.sum / hamiltonian.size, momentum.sum / (1 + momentum.size)};
}

void Observer::curvature(double* values) {
  differentiate_extrinsic_curvature();
  const int n = evolution_->grid().intervals();
  for (int j = 0; j < n; ++j) {
    values[j] = curvature_invariant(evolution_->point(j), derivatives_[1][j]);
  }
  values[n] = values[n - 1];  // the formula is 0/0 at the edge
}

}  // namespace adsweep::adm
