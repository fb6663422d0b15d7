#include <fmt/format.h>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/run.hpp"
#include "cli/commands.hpp"
#include "cli/ranks.hpp"

namespace adsweep::cli {
namespace {

int compact(const Path& folder, bool serial) {
  return on_all_ranks(folder, serial, [&](const parallel::Team& team) {
    const auto [rows, removed, kept] = dispatch::compact_folder(team, folder, notify);
    if (!team.leads()) return success;
    notify(fmt::format("{} holds {} verified rows; {} task files were removed",
                       printable((folder / "results.h5").string()), rows, removed));
    if (kept > 0)
      notify(fmt::format("{} task files stay, as they hold results that it lacks", kept));
    return success;
  });
}

}  // namespace

void add_compact(CommandLine& line) {
  const auto a = std::make_shared<std::string>();
  const auto serial = std::make_shared<bool>(false);
  Options options = line.add_command(
      "compact", "Verify a folder's results.h5, then remove the task files that it holds",
      "adsweep compact results/table1", [a, serial] { return compact(*a, *serial); });
  options.positional("DIR", *a, "The results folder");
  add_serial(options, *serial);
}

}  // namespace adsweep::cli
