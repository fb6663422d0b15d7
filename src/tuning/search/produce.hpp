#pragma once

#include "tuning/errors/cross_check.hpp"
#include "tuning/search/stages.hpp"

namespace adsweep::tuning {

struct Production {
  AdmResult result;
  hydro::TimeSeries trusted;  ///< its series, up to the first error above model::loosest_value
  std::vector<HorizonPoint> horizon;
  Bracket bracket;  ///< the best so far
};

/// The stage "produce": ADM at the tuned cutoff, on grids from `intervals` on, through
/// thermalization where that is cheap. It is the paper's result, and the check on the next stage.
/// If the last exploratory run has gone as far, it serves as the coarsest one.
Production produce(TrialRunner& runner, const Layout& layout, const Bracket& bracket, int intervals,
                   const BoundaryRun& explored);

}  // namespace adsweep::tuning
