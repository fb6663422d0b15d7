#pragma once

#include "adsweep/horizon/apparent_horizon.hpp"
#include "tuning/errors/curves.hpp"

namespace adsweep::tuning {

/// ADM runs follow the ingoing rays that leave the boundary at every so many times of the TimeGrid.
inline constexpr int ray_spacing = 2;

/// Where each of those rays meets the apparent horizon, from tau = 0 on. The entropy is missing for
/// a ray that does not meet it within the run.
using Crossings = std::vector<horizon::Crossing>;

/// For the rays up to the first one after `until`.
Crossings trace_rays(const horizon::Spacetime& spacetime, const TimeGrid& grid, double until);

/// What pairs of runs show of the apparent horizon on one ray.
struct RayValues {
  Estimate entropy, curvature;
  double cutoff = missing;  ///< of the run that gave the entropy
};

using RayTable = std::vector<RayValues>;

/// The values of the fine run, whose cutoff is given, where the coarse run confirms them.
RayTable compare(const Crossings& fine, const Crossings& coarse, const TimeGrid& grid,
                 double cutoff);

/// The better value on each ray.
RayTable merge(RayTable a, const RayTable& b);

/// s_i, from the ray that leaves the boundary at tau = 0. `constraint` is the typical_constraint
/// of the fine run on the way to the crossing.
Estimate initial_entropy(const horizon::Crossing& fine, const horizon::Crossing& coarse,
                         double constraint);

/// The series with s and the curvature filled in where it has none or a worse one. They are
/// interpolated between the rays, but across no gap.
hydro::TimeSeries with_rays(hydro::TimeSeries series, const RayTable& rays, const TimeGrid& grid);

/// The series without s_eh up to the last sample that lacks s or the curvature. From where s_eh
/// begins, none of the three then has a hole.
hydro::TimeSeries begin_event_horizon_late(hydro::TimeSeries series);

}  // namespace adsweep::tuning
