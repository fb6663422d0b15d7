#pragma once

#include "adsweep/base/files.hpp"
#include "adsweep/parallel/team.hpp"
#include "hdf5/library.hpp"

namespace adsweep::store {

/// Opens an HDF5 file on all ranks, calls `write` on each, and closes and syncs the file. Several
/// ranks go through MPI-IO, and one through the serial driver. `write` may throw, but must make no
/// collective call, change no metadata and leave nothing open. Messages call the file `name`.
///
/// Parallel HDF5 hangs if an error makes one rank skip a collective call. Only the opening and the
/// closing are collective here, and what they need is tried first. Should one hang all the same, it
/// cannot be abandoned: the file is then removed, and the process exits with the code 3.
void write_on_all_ranks(const parallel::Team& team, const Path& path, const Path& name,
                        const std::function<void(hid_t)>& write);

}  // namespace adsweep::store
