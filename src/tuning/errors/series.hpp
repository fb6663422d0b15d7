#pragma once

#include "tuning/errors/curves.hpp"

namespace adsweep::tuning {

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
