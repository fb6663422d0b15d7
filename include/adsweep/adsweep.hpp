#pragma once

/// \file
/// The supported interface of adsweep is the headers that this one lists. Every other installed
/// header is internal.
///
/// \mainpage
/// Include <adsweep/adsweep.hpp>, and link adsweep::adsweep. adsweep::tuning::tune takes an
/// adsweep::profile::Profile and returns an adsweep::tuning::Result. The namespaces sweep,
/// parallel, store and dispatch need the library adsweep::sweeps. The manual's page "The C++
/// library" is a guide to this reference.

// The physics, in the library adsweep::adsweep.
#include "adsweep/adm/lapse.hpp"
#include "adsweep/base/errors.hpp"
#include "adsweep/base/numbers.hpp"
#include "adsweep/base/version.hpp"
#include "adsweep/hydro/attractor.hpp"
#include "adsweep/hydro/final_entropy.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/hydro/observables.hpp"
#include "adsweep/hydro/physical_units.hpp"
#include "adsweep/hydro/second_order.hpp"
#include "adsweep/hydro/thermalization.hpp"
#include "adsweep/hydro/time_series.hpp"
#include "adsweep/hydro/transient.hpp"
#include "adsweep/probes/points.hpp"
#include "adsweep/profile/early_series.hpp"
#include "adsweep/profile/fit.hpp"
#include "adsweep/profile/profile.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "adsweep/tuning/accuracy.hpp"
#include "adsweep/tuning/evolve.hpp"
#include "adsweep/tuning/metric.hpp"
#include "adsweep/tuning/probe.hpp"
#include "adsweep/tuning/result.hpp"
#include "adsweep/tuning/settings.hpp"
#include "adsweep/tuning/slice.hpp"
#include "adsweep/tuning/tune.hpp"

// Sweeps and their results, in the library adsweep::sweeps.
#include "adsweep/dispatch/run.hpp"
#include "adsweep/dispatch/status.hpp"
#include "adsweep/dispatch/submit.hpp"
#include "adsweep/parallel/session.hpp"
#include "adsweep/parallel/team.hpp"
#include "adsweep/store/merge.hpp"
#include "adsweep/store/metric_file.hpp"
#include "adsweep/store/record.hpp"
#include "adsweep/store/results.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "adsweep/sweep/task.hpp"
