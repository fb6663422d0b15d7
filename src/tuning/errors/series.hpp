#pragma once

#include <vector>

#include "adsweep/hydro/time_series.hpp"
#include "adsweep/profile/profile.hpp"
#include "tuning/errors/model.hpp"

namespace adsweep::tuning {

/// Proper times even in ln(tau - start + scale): close early on, where eps moves fast, and wider
/// later. All of a task's series lie on one such grid, or on the same with its density doubled.
struct TimeGrid {
  double start;
  double scale;
  /// Points for each factor e. This many follow the transient near thermalization to 1e-12.
  double density = 128;

  [[nodiscard]] double at(int k) const { return start + scale * std::expm1(k / density); }
};

TimeGrid time_grid(const profile::Profile& profile);

/// Runs are interpolated between their steps through this many samples. The two runs of a pair have
/// unlike steps, so that their difference holds the error of this too.
inline constexpr int stencil_points = 10;
/// A run goes on for this many slices past what is read of it, so that interpolation is two-sided.
inline constexpr int spare_slices = stencil_points / 2;

/// What the runs of one level know of the two horizons: samples with some of s, s_eh and the
/// curvature.
using Horizons = std::vector<hydro::TimeSeries>;

/// One of those three at these times, each from the first run that has it without a gap nearby.
std::vector<double> read_horizon(const Horizons& runs, double hydro::Sample::*member,
                                 const std::vector<double>& times);

/// Fills in s, s_eh and the curvature, wherever the two levels agree on them. The series must lie
/// on a grid of this density.
void compare_horizons(hydro::TimeSeries& series, const Horizons& fine, const Horizons& coarse,
                      double density, const model::Comparison& comparison);

/// The size of the stress tensor, which stays finite where eps passes through zero.
double stress_scale(const hydro::Sample& sample);

/// The larger of the errors of eps and of f, as a share of the size of the stress tensor.
double relative_error(const hydro::Sample& sample);

/// Raises both errors to at least this share.
void raise_errors(hydro::Sample& sample, double share);

/// The median Hamiltonian constraint of an ADM run's samples up to that time.
double typical_constraint(const hydro::TimeSeries& samples, double until = infinity);

/// The series up to its first relative error above `trust`. Small constraints would not do: eps can
/// be noise with them at 1e-6.
hydro::TimeSeries trusted_part(hydro::TimeSeries series, double trust);

/// The error by which the refinement loop judges an ADM series: the width exp(-3 pi w) of the layer
/// at the cutoff that no sample with an error within `trust` has seen through.
double unseen_layer(const hydro::TimeSeries& series, double trust);

/// The stress tensor of the fine run, with errors from the coarse one, at the times of the grid
/// that both reach, up to `until`. The grid's density is doubled until the series gives back the
/// fine run's samples.
hydro::TimeSeries compare_rays(const hydro::TimeSeries& fine, const hydro::TimeSeries& coarse,
                               TimeGrid& grid, double until);

/// The same for two ADM runs, whose series ends at `until` itself, and need be dense only as far as
/// its errors are within `trust`. They also hold the failure of d(tau eps)/dtau = -p_L, which shows
/// a bias that both runs share.
hydro::TimeSeries compare_adm(const hydro::TimeSeries& fine, const hydro::TimeSeries& coarse,
                              TimeGrid& grid, double trust, double until = infinity);

}  // namespace adsweep::tuning
