#pragma once

#include "adsweep/dispatch/status.hpp"
#include "adsweep/store/results.hpp"
#include "adsweep/store/team.hpp"
#include "adsweep/store/upkeep.hpp"

namespace adsweep::dispatch {

struct RunOptions {
  Path sweep_file;
  Path folder;
  double max_seconds = infinity;
  bool retry = false;   ///< recompute the tasks that are not ok
  bool verify = false;  ///< first read every stored byte, and recompute what is damaged
  /// Computes one task, in place of sweep::perform. Tests and benchmarks use it for stand-ins.
  std::function<tuning::Result(const sweep::Task&, const tuning::Poll&)> perform{};
};

/// Called on the master only. Either may be empty. If one throws, the run ends on every rank.
struct RunObserver {
  store::Notify notify;
  /// Several times a second while tasks are computed, and a last time with `over` set.
  std::function<void(const Progress&, bool over)> progress;
};

/// Computes the tasks that the folder lacks, then merges. Collective. Returns the final counts on
/// the master. Every rank throws alike: InputError, SystemError, or store::Stopped after a clean
/// stop.
Progress run_sweep(const parallel::Team& team, const RunOptions& options,
                   const RunObserver& observer);

/// Takes the folder's lock and calls store::merge and store::expect_no_loss. Returns the number of
/// rows.
std::size_t merge_folder(const parallel::Team& team, const Path& root, const store::Notify& notify);

/// Takes the folder's lock and calls store::compact.
store::Compaction compact_folder(const parallel::Team& team, const Path& root,
                                 const store::Notify& notify);

}  // namespace adsweep::dispatch
