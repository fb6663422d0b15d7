#pragma once

#include "adsweep/parallel/pool.hpp"
#include "adsweep/store/inventory.hpp"
#include "adsweep/sweep/sweep.hpp"

namespace adsweep::dispatch {

/// Makes the sweep the folder's own. Throws InputError if the folder holds results of other
/// settings. The caller holds the lock.
void adopt_sweep(const store::Folder& folder, const store::Manifest& manifest,
                 const store::Notify& notify);

/// A ticket is a task's index in the sweep, with this bit for a suspect (see isolation.hpp).
inline constexpr parallel::Ticket suspect_bit = parallel::Ticket{1} << 63U;

/// What a run has to do.
struct Plan {
  /// First a sample of each group, for the forecast; then the rest, dearest first; suspects last.
  std::vector<parallel::Ticket> queue;
  /// The predicted cost of each task in the queue, and its group of like tasks, by its index.
  std::vector<float> costs;
  std::vector<std::uint32_t> groups;
  /// The stored copies of the tasks in the queue, sorted by index.
  std::vector<store::Copy> earlier;
  /// The tasks that need no work, by whether they are ok.
  std::size_t ok = 0, failed = 0;
};

/// The inventory must be for this sweep. With `retry`, tasks that are not ok are queued too.
Plan make_plan(const store::Inventory& inventory, const sweep::Sweep& sweep, bool retry);

}  // namespace adsweep::dispatch
