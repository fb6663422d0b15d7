#pragma once

#include "adsweep/horizon/spacetime.hpp"
#include "adsweep/hydro/time_series.hpp"
#include "tuning/errors/time_grid.hpp"
#include "tuning/resolution.hpp"

namespace adsweep::tuning {

/// On how many rays of an ADM run a horizon is read, over this span of ln(tau + scale).
int count_of_rays(double span, const Resolution& resolution);

/// Samples that have only tau, s and the curvature, on ingoing rays from tau = 0 to `last_tau`. The
/// last two are missing for a ray that does not meet the apparent horizon within the run.
hydro::TimeSeries trace_apparent_horizon(const horizon::Spacetime& spacetime, const TimeGrid& grid,
                                         double last_tau, const Resolution& resolution);

}  // namespace adsweep::tuning
