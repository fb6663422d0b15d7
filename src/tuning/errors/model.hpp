#pragma once

/// The numbers that turn the difference between two runs into an error bar or a verdict. What makes
/// the runs differ is in refinement.hpp, and hydro/thermalization.cpp carries the errors of a
/// series to its crossing. docs/error-model.md gives the model as formulas.

namespace adsweep::tuning::model {

/// How the difference between two runs becomes the error of the finer one.
struct Comparison {
  double factor;  ///< the error, in units of the difference
  /// Two runs may cross by chance, so the difference is the largest within this distance in
  /// ln(tau + scale).
  double window;
  double floor;  ///< the relative error that rounding alone reaches

  [[nodiscard]] double error(double difference) const { return factor * difference + floor; }
};

/// Two ADM runs. The window is the width of a pulse. Where rounding rules, the finer run is as far
/// off as the coarser.
inline constexpr Comparison adm{2, 0.05, 1e-9};

/// Two characteristic runs. The window holds a crest of their rounding noise, and half the height
/// of a crest of the transient.
inline constexpr Comparison characteristic{1.2, 0.07, 1e-12};

/// u0_eh, s_i, s_f and a ray of the bulk. A single number has no window, and hand-overs converge
/// unevenly, since each has its own ray, so the finer can be as far off as the coarser.
inline constexpr Comparison single_values{2, 0, 1e-11};

/// At low entropy, neighbouring ADM grids can share their error. s_i, s_f and u0_eh are then off by
/// up to 4 times the typical Hamiltonian constraint, and most often by less than that constraint.
/// Their relative errors are at least this many times it.
inline constexpr double error_per_constraint = 1.5;

/// The places on the ray of a hand-over disagree a little about the mass. Each relative error is at
/// least this many times that mismatch. A wrong mass mostly rescales the state, so f, a ratio,
/// has the smaller factor.
inline constexpr double error_per_mismatch = 10;
inline constexpr double f_error_per_mismatch = 0.5;

/// Two fits of about one degree cut off the same, so that their boundaries ring alike. Each
/// relative error is at least this many times the misfit.
inline constexpr double error_per_misfit = 400;
/// Data that fit to rounding still make the boundary ring, by less than this in 97 runs of 100.
inline constexpr double least_ringing = 2.7e-12;

/// An error of the input moves the stress tensor and the entropies by up to this many times as
/// much.
inline constexpr double error_per_input_error = 4;

/// A value whose relative error is above this is left out of a series of a horizon, and out of the
/// cross-check. It is also what the series promises of the curvature.
inline constexpr double loosest_value = 1e-3;

/// The curvature passes through zero, so its errors are taken relative to at least that of empty
/// AdS.
inline constexpr double curvature_scale = 40;

/// The two methods disagree if they differ by more than this many times their joint error. The
/// errors of an ADM series are estimates that single samples exceed several times over.
inline constexpr double disagreement = 10;

/// The evolution must follow the early-time series this closely, or to the tolerance if that is
/// looser. The tolerance is about the columns, and ADM reads the boundary less well than the bulk.
inline constexpr double early_agreement = 1e-4;

}  // namespace adsweep::tuning::model
