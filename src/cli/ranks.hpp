#pragma once

#include <functional>

#include "adsweep/base/files.hpp"
#include "adsweep/parallel/team.hpp"
#include "command_line.hpp"

namespace adsweep::cli {

/// Declares --serial.
void add_serial(Options& options, bool& serial);

/// Runs a command on all the ranks that a launcher started, which must name the same folder. With
/// `serial`, this process runs it alone.
///
/// Only rank 0 speaks and sets the exit code. It does both before MPI ends, because a launcher
/// kills all ranks as soon as one fails.
int on_all_ranks(const Path& folder, bool serial,
                 const std::function<int(const parallel::Team&)>& command);

}  // namespace adsweep::cli
