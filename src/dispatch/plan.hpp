#pragma once

#include "adsweep/dispatch/pool.hpp"
#include "adsweep/store/results.hpp"
#include "adsweep/sweep/sweep.hpp"

namespace adsweep::dispatch {

/// Makes the sweep the folder's own. Throws InputError if the folder holds results of other
/// settings. The caller holds the lock.
void adopt_sweep(const store::Folder& folder, const store::Manifest& manifest,
                 const store::Listing& listing, const store::Notify& notify);

/// The state file that is there from a change of the budgets until the sweep is next finished.
inline constexpr std::string_view new_budgets = "new-budgets";

/// Whether the task is due again under these settings. Throws DamagedFile.
bool ran_out_of_other_budgets(const store::Folder& folder, const store::StoredTask& task,
                              const tuning::Settings& settings);

/// A ticket is a task's index in the sweep, with this bit for a suspect (see isolation.hpp).
inline constexpr Ticket suspect_bit = Ticket{1} << 63U;

/// What a run has to do. Only the master's is filled in.
struct Plan {
  std::vector<Ticket> queue;  ///< dearest first, suspects last
  std::vector<float> costs;   ///< predicted, by index in the sweep
  /// The tasks that need no work, by whether they are ok.
  std::size_t ok = 0, failed = 0;
};

/// Collective: all ranks verify the stored files, and the master sets the damaged ones aside.
Plan make_plan(const store::Team& team, const store::Folder& folder, const sweep::Sweep& sweep,
               const store::Manifest& manifest, bool retry, const store::Notify& notify);

}  // namespace adsweep::dispatch
