#include <fmt/format.h>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/run.hpp"
#include "adsweep/store/merge.hpp"
#include "cli/commands.hpp"
#include "cli/ranks.hpp"

namespace adsweep::cli {
namespace {

int merge(const Path& folder, bool serial) {
  return on_all_ranks(folder, serial, [&](const parallel::Team& team) {
    const std::size_t rows = dispatch::merge_folder(team, folder, notify);
    if (team.leads())
      notify(fmt::format("{} holds {} rows; this build has {}",
                         printable((folder / "results.h5").string()), rows, store::hdf5_library()));
    return success;
  });
}

}  // namespace

void add_merge(CommandLine& line) {
  const auto a = std::make_shared<std::string>();
  const auto serial = std::make_shared<bool>(false);
  Options options = line.add_command(
      "merge", "Write a folder's results.h5 from its task files, on all ranks",
      "mpirun -np 4 adsweep merge results/table1", [a, serial] { return merge(*a, *serial); });
  options.positional("DIR", *a, "The results folder");
  add_serial(options, *serial);
}

}  // namespace adsweep::cli
