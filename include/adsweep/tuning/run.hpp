#pragma once

#include <string_view>

#include "adsweep/horizon/spacetime.hpp"
#include "adsweep/hydro/time_series.hpp"
#include "adsweep/tuning/settings.hpp"

namespace adsweep::tuning {

/// Why an evolution ended.
enum class End {
  goal,        ///< it reached the w or tau asked for
  stalled,     ///< tau stopped advancing: u0 lies outside the horizon
  resolution,  ///< the grid no longer resolves the slice, as happens near the singularity
  work         ///< the budget ran out
};

std::string_view name_of(End end);

struct Goal {
  double w = infinity;
  double tau = infinity;
  double work = infinity;
  bool with_curvature = false;
  bool with_log_d = false;  ///< see horizon::Spacetime
};

/// One evolution as it came, before a second resolution has said how much of it holds.
struct Run {
  adm::Setup setup;
  horizon::Spacetime spacetime;
  /// A sample for each step. All that one run knows of the error of eps is the difference between
  /// its two readings of eps.
  hydro::TimeSeries samples;
  End end = End::goal;
  double work = 0;  ///< grid points times evaluations
};

/// Whether a sample of a Run is more than noise, which can make w seem to pass any goal.
inline bool readings_agree(const hydro::Sample& sample) {
  constexpr double noise_share = 0.02;
  return sample.eps_err < noise_share * sample.eps;
}

/// It is asked after each slice whether a run can end there.
using SliceTest = std::function<bool(const horizon::Spacetime&)>;

/// Throws InputError if adm::Evolution refuses the setup.
Run run_evolution(const profile::Profile& profile, const adm::Setup& setup, const Goal& goal,
                  const Poll& poll = {}, const SliceTest& is_done = {});

}  // namespace adsweep::tuning
