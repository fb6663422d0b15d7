#pragma once

namespace adsweep::tuning {

/// Every number that discretizes or truncates a run. Whatever two runs share escapes their
/// difference, so each of these changes from one level to the next.
struct Resolution {
  /// The factor on the size of each grid that is not set by `misfit`, and on each count of rays.
  double growth;
  double adm_step;  ///< in units of the usual longest step
  double ray_step;  ///< the same for the characteristic run
  /// Factors on the margin of the cutoff, on the time of the hand-over, on the knee of the first
  /// ray's coordinate, and on how far that ray goes past the apparent horizon. They lie between 0.8
  /// and 1, and move each place without making a run finer.
  double shift;
  /// What the data on the first ray may miss of B. It sets the degree of a fit, and the grid of a
  /// state that is given on a ray.
  double misfit;
  double points_per_degree;  ///< of the characteristic grid, whose equations are not linear
  double negligible;         ///< see characteristic::Resolution
  /// A run goes on by this much in w after its series ends. Light that is followed back from there
  /// closes in on the event horizon by exp(3 pi) for each unit, and the transient leaves s_f
  /// faster.
  double run_on_w;
};

/// Level 0 is the coarsest that is of use, and each unit gains one to two digits. The tolerance
/// plays no part: it only says where to stop.
Resolution resolution_at(double level);

/// The least of 64, 80, 96, 112, 128, 160, ... that is not below `wanted`. These are every other
/// spectral::fast_size, and the quickest to transform.
int next_intervals(double wanted);

/// The intervals of an ADM grid that has `first` at level 0.
int refined_intervals(int first, const Resolution& resolution);

}  // namespace adsweep::tuning
