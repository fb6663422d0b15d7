#include "ranks.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <optional>

#include "adsweep/parallel/deadline.hpp"
#include "adsweep/parallel/session.hpp"
#include "adsweep/store/merge.hpp"
#include "console.hpp"

namespace adsweep::cli {
namespace {

/// Ranks with different folders would scatter one sweep's results over all of them. A relative path
/// is compared with the inode of the working directory, whose name may differ between nodes.
void expect_one_folder(const parallel::Team& team, const Path& folder) {
  struct stat here {};
  if (folder.is_relative()) ::stat(".", &here);
  const std::string own = fmt::format("{} {}", here.st_ino, folder.string());
  const bool same = team.broadcast(own) == own;
  team.together([&] {
    if (same) return;
    throw InputError(fmt::format(
        "ranks 0 and {} of one MPI world name different folders. If each process is meant to work "
        "alone on its own folder, add --serial",
        team.rank()));
  });
}

}  // namespace

void add_serial(Options& options, bool& serial) {
  options.flag("--serial", serial, "Work alone and start no MPI, even under mpirun or srun");
}

int on_all_ranks(const Path& folder, bool serial,
                 const std::function<int(const parallel::Team&)>& command) {
  parallel::listen_for_signals();
  std::optional<parallel::Session> session;
  store::start_hdf5();
  if (!serial) session.emplace();
  const parallel::Team team;
  const int code = guarded(
      [&] {
        expect_one_folder(team, folder);
        return command(team);
      },
      team.leads());
  return team.leads() ? code : success;
}

}  // namespace adsweep::cli
