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
  /// Those from `first` to `last`.
  [[nodiscard]] std::vector<double> between(double first, double last) const;
};

TimeGrid time_grid(const profile::Profile& profile);

/// Runs are interpolated between their steps through this many samples. The two runs of a pair have
/// unlike steps, so that their difference holds the error of this too.
inline constexpr int stencil_points = 10;

/// One quantity of one run, at rising times.
struct Track {
  std::vector<double> tau, value;

  /// Missing outside the track, or if it is too short to interpolate.
  [[nodiscard]] double at(double time) const;
};

/// One quantity of one level, which several runs may each know for a while.
struct Tracks {
  std::vector<Track> tracks;

  /// Adds each unbroken stretch of samples that have the member.
  void add(const hydro::TimeSeries& samples, double hydro::Sample::*member);
  /// From the first track that has it.
  [[nodiscard]] double at(double tau) const;
};

/// What one level knows of the two horizons.
struct Horizons {
  Tracks s, curvature, s_eh;

  void add(const hydro::TimeSeries& samples);
};

/// Errors from differences at consecutive times of a grid: the factor times the largest difference
/// within the window, plus the floor. A missing difference gives a missing error.
std::vector<double> errors_from(const std::vector<double>& differences, double density,
                                const model::Comparison& comparison);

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

/// The samples that a run took at its steps, to be read at any time.
class StressTrack {
 public:
  /// The samples must outlive it.
  explicit StressTrack(const hydro::TimeSeries& samples);

  [[nodiscard]] const hydro::TimeSeries& samples() const { return *samples_; }
  [[nodiscard]] double first() const { return tau_.front(); }
  /// Short of the last two samples, where interpolation would be one-sided. It is minus infinity if
  /// there are too few samples.
  [[nodiscard]] double last() const;
  /// The stress tensor, with the errors and the constraints of the sample before.
  [[nodiscard]] hydro::Sample at(double tau) const;

 private:
  const hydro::TimeSeries* samples_;
  std::vector<double> tau_;
};

/// The fine run's stress tensor at consecutive times of a grid, with errors from the coarse run.
hydro::TimeSeries compare(const StressTrack& fine, const StressTrack& coarse,
                          const std::vector<double>& times, double density,
                          const model::Comparison& comparison);

/// That for two ADM runs, at each time of the grid that both reach, up to `until`, and at `until`
/// itself. The errors also hold what the second reading of eps shows.
hydro::TimeSeries compare_adm(const hydro::TimeSeries& fine, const hydro::TimeSeries& coarse,
                              const TimeGrid& grid, double until = infinity);

/// Raises the errors of such a series to the failure of d(tau eps)/dtau = -p_L over the samples
/// before, which shows a bias that both runs share. On too thin a grid, the quadrature's error
/// would pass for such a failure.
void include_conservation(hydro::TimeSeries& series, const TimeGrid& grid);

/// Whether interpolating the series gives back, within its errors, the samples between the two
/// times. If not, the series needs a denser grid.
bool reproduces(const hydro::TimeSeries& series, const hydro::TimeSeries& samples, double first,
                double last);

/// No grid is denser than this, which bounds the size of a stored series.
inline constexpr double highest_density = 1024;

/// The series up to its first relative error above `trust`. Small constraints would not do: eps can
/// be noise with them at 1e-6.
hydro::TimeSeries trusted_part(hydro::TimeSeries series, double trust);

/// compare_adm and include_conservation, on a grid that is dense enough for the trusted part; and
/// that grid.
std::pair<hydro::TimeSeries, TimeGrid> adm_series(const hydro::TimeSeries& fine,
                                                  const hydro::TimeSeries& coarse, TimeGrid grid,
                                                  double trust, double until = infinity);

}  // namespace adsweep::tuning
