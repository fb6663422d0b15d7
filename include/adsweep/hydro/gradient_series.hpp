#pragma once

#include <span>

namespace adsweep::hydro {

inline constexpr int highest_order = 24;
/// The gradient series diverge. Cut at this order, they are good to 1e-6 from w = 0.75 on.
inline constexpr int best_order = 16;

/// What is not hydrodynamic dies as exp(-decay w) cos(frequency w + phase). These are 3 pi/2 times
/// the lowest quasinormal frequency of the black brane, 3.1195 - 2.7467 i in units of pi T.
inline constexpr double transient_decay = 12.94;
inline constexpr double transient_frequency = 14.70;

/// The c[k] of f = sum of c[k] w^-k.
std::span<const double> f_coefficients();
/// The c[k] of T = Lambda (Lambda tau)^(-1/3) times the sum of c[k] (Lambda tau)^(-2k/3).
std::span<const double> temperature_coefficients();

/// Throws InputError unless the order is from 0 to highest_order, or attractor_order.
void check_order(int order);

/// f = (tau/w) dw/dtau in hydrodynamics of the given order, where w = tau T.
double f_of_w(double w, int order);

/// The scale Lambda of the hydrodynamic solution that passes through (tau, w). It is missing
/// unless w > 0.6.
double lambda(double tau, double w);

}  // namespace adsweep::hydro
