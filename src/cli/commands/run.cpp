#include <fmt/format.h>

#include "adsweep/dispatch/duration.hpp"
#include "adsweep/dispatch/process.hpp"
#include "adsweep/dispatch/run.hpp"
#include "cli/commands.hpp"
#include "cli/ranks.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

int run(const dispatch::RunOptions& options, bool serial) {
  return on_all_ranks(options.folder, serial, [&](const parallel::Team& team) {
    const dispatch::Progress result = run_sweep(team, options, {notify, ProgressDisplay()});
    const std::string folder = dispatch::shell_quote(options.folder);
    if (team.leads()) {
      notify(result.failed == 0 ? fmt::format("every task is ok; see 'adsweep table {}'", folder)
                                : fmt::format("{} of {} tasks are not ok; see 'adsweep status {}'",
                                              result.failed, result.total, folder));
    }
    return result.failed == 0 ? success : not_all_ok;
  });
}

}  // namespace

void add_run(CommandLine& line) {
  const auto a = std::make_shared<dispatch::RunOptions>();
  const auto serial = std::make_shared<bool>(false);
  Options options = line.add_command(
      "run", "Run the tasks that a folder lacks, then merge; alone, or under mpirun or srun",
      "mpirun -np 4 adsweep run sweeps/table1.json -o results/table1",
      [a, serial] { return run(*a, *serial); });
  add_sweep_and_folder(options, a->sweep_file, a->folder);
  options.read(
      "--max-time", "T", "Stop cleanly after this long: seconds, or 20m, 2h, 1:30:00",
      [a](const std::string& text) { a->max_seconds = dispatch::parse_duration(text, 1); });
  options.flag("--retry", a->retry, "Also recompute the tasks that are not ok");
  options.flag("--verify", a->verify,
               "First read every stored byte, and recompute what is damaged");
  add_serial(options, *serial);
}

}  // namespace adsweep::cli
