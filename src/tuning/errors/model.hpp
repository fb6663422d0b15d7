#pragma once

/// Every number that shapes an error bar or a verdict. docs/accuracy.md gives the model as
/// formulas. The numbers that only steer the cost stand in search/, beside the code that uses them.

namespace adsweep::tuning::model {

/// How the difference between two runs becomes the error of the finer one.
struct Comparison {
  /// The error, in units of the difference.
  double factor;
  /// Two runs may cross by chance, so the difference is the largest within this distance in
  /// ln(tau + scale).
  double window;
  /// No relative error is put below this, which rounding alone reaches.
  double floor;
};

/// The boundary of two ADM runs. An error that falls as n^-9, as the step's does, is about as large
/// as the difference between neighbouring sizes. The window is the width of a pulse.
inline constexpr Comparison adm{1.2, 0.05, 1e-9};

/// Two characteristic runs. The window holds a crest of their rounding noise, and half the height
/// of a crest of the transient.
inline constexpr Comparison characteristic{1.2, 0.07, 1e-12};

/// u0_eh and s_f of two characteristic runs. A single number has no window, and hand-overs converge
/// unevenly, since each has its own ray, so the finer can be as far off as the coarser.
inline constexpr Comparison single_values{2, 0, 1e-11};

/// A ray of a slice or a metric. The window is in ln(tau), and holds a crest of the boundary's
/// ringing. The factor is that of single values, for the same reason.
inline constexpr Comparison bulk{2, 0.1, 1e-11};

/// The entropy on single rays of two ADM runs. The window holds the neighbouring rays.
inline constexpr Comparison rays{2, 0.03, 2e-11};

/// At low entropy, neighbouring ADM grids can share their error. s_i, s_f and u0_eh are then off by
/// up to 4 times the typical Hamiltonian constraint, and most often by less than that constraint.
/// Their relative errors are at least this many times it.
inline constexpr double error_per_constraint = 1.5;

/// The bulk reading of eps is the rougher of an ADM run's two, by up to this factor while a pulse
/// passes. Any larger distance between them counts as an error of eps.
inline constexpr double bulk_roughness = 1000;

/// Two runs may agree by chance, and one refinement seldom gains more than the first factor. If
/// their difference is below that of the pair before by more, every error grows by the excess, but
/// at most by the second factor.
inline constexpr double usual_gain = 100;
inline constexpr double most_luck = 10;

/// The places on the ray of a hand-over disagree a little about the mass. Each relative error is at
/// least this many times that mismatch.
inline constexpr double error_per_mismatch = 5;
/// An ADM run that has to wait for a pulse to pass amplifies its rounding, by up to 1e9. That moves
/// all columns together by a random amount, on which two runs can agree, and which is up to this
/// many times the mismatch.
inline constexpr double error_per_amplified_mismatch = 300;
/// That error mostly rescales the state. It moves f, a ratio, by this share as much.
inline constexpr double mismatch_share_of_f = 0.1;

/// Rounding leaves a misfit of up to this in the data that a run begins from, and is different in
/// each run.
inline constexpr double plain_misfit = 3e-14;
/// The rest is what the fit has cut off. Two fits of about one degree cut off the same, so that
/// their boundaries ring alike. Each relative error is at least this many times that rest.
inline constexpr double error_per_misfit = 400;
/// Data that fit to rounding still make the boundary ring by this much, on which two runs can
/// agree.
inline constexpr double least_ringing = 4e-12;
/// Most often it rings by this much, and one pair alone does not show that it rings less.
inline constexpr double usual_ringing = 2e-11;

/// The horizon's place and the final entropy share their errors: either is off by at least this
/// share of the other's relative difference.
inline constexpr double shared_difference = 0.5;

/// A value on a ray whose relative error is above this is left out of the series. It is also what
/// the series promises of the curvature.
inline constexpr double loosest_ray = 1e-3;

/// The curvature passes through zero, so its errors are taken relative to at least that of empty
/// AdS.
inline constexpr double curvature_scale = 40;

/// The production run is a witness for as long as its relative errors stay below this.
inline constexpr double witness_trust = 1e-3;

/// The two methods disagree if they differ by more than this many times their joint error. The
/// errors of an ADM series are estimates that single samples exceed several times over.
inline constexpr double disagreement = 10;

/// The evolution must follow the early-time series this closely, or to the tolerance if that is
/// looser. The tolerance is about the columns, and ADM reads the boundary less well than the bulk.
inline constexpr double early_agreement = 1e-4;

}  // namespace adsweep::tuning::model
