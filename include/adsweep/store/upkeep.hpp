#pragma once

/// Finding damage in a folder, and removing what it holds twice. The calls are collective. Rank 0
/// must hold the lock, and only its `notify` is called. `poll` may throw Stopped.

#include "adsweep/parallel/team.hpp"
#include "adsweep/store/inventory.hpp"

namespace adsweep::store {

/// Returns `files` on every rank, with rank 0's list of batches.
Files broadcast(const parallel::Team& team, Files files);

/// Removes what dead writers left, and moves damaged task files to damaged/. The sound rows of a
/// damaged batch are stored afresh. With `verify` every byte of every copy is checked, and else
/// only what an Inventory reads. On rank 0, returns the inventory of the undamaged copies.
std::optional<Inventory> mend(const parallel::Team& team, const Folder& folder, bool verify,
                              const Notify& notify, const std::function<void()>& poll = {});

struct Compaction {
  std::size_t rows = 0;     ///< in results.h5
  std::size_t removed = 0;  ///< task files
  std::size_t kept = 0;     ///< task files with a result that results.h5 lacks
};

/// Brings results.h5 up to date, verifies all of it, and then removes each task file that it holds
/// in full. The counts are right on rank 0. If damage has cost results, it merges what is whole,
/// removes nothing and throws SystemError.
Compaction compact(const parallel::Team& team, const Folder& folder, const Notify& notify,
                   const std::function<void()>& poll = {});

}  // namespace adsweep::store
