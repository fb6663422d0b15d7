#pragma once

#include "adsweep/base/files.hpp"
#include "adsweep/profile/profile.hpp"
#include "adsweep/tuning/metric.hpp"

namespace adsweep::store {

/// Throws InputError unless a new file could take this name, so that no computation is wasted.
void check_metric_path(const Path& path);

/// Writes the metric to HDF5, with the state and the options that gave it, in the layout of
/// docs/bulk.md. The file appears whole or not at all. Throws InputError if the metric has no
/// values, and SystemError if it cannot be written.
void write_metric(const Path& path, const tuning::Metric& metric,
                  const profile::Definition& definition, const tuning::Options& options);

}  // namespace adsweep::store
