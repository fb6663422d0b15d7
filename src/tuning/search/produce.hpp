#pragma once

#include "tuning/errors/cross_check.hpp"
#include "tuning/search/explore.hpp"

namespace adsweep::tuning {

struct Production {
  Witness witness;
  std::vector<HorizonPoint> horizon;
  Bracket bracket;    ///< the best so far
  int intervals = 0;  ///< of the last run
};

/// Stage two: ADM at the tuned cutoff, on two grids from `intervals` on, through thermalization
/// where that is cheap. It is the paper's result, and the witness of the continuation. If the
/// last exploratory run has gone as far as production is meant to, it serves as the coarser one.
Production produce(TrialRunner& runner, const Layout& layout, const Bracket& bracket, int intervals,
                   const BoundaryRun& explored = {});

}  // namespace adsweep::tuning
