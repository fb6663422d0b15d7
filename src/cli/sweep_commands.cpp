#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/process.hpp"
#include "adsweep/dispatch/session.hpp"
#include "adsweep/dispatch/stop.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "resources.hpp"

namespace adsweep::cli {
namespace {

/// Why a member of a family is not admissible, or "".
std::string refusal(const sweep::Task& task) {
  constexpr int quick_order = 4;
  try {
    boundary_series(task.profile, quick_order);
    return "";
  } catch (const profile::FormulaError& error) {
    return error.cause();
  }
}

/// Only rank 0 speaks and sets the exit code, and it does both before MPI ends: a launcher kills
/// all ranks as soon as one fails.
int on_all_ranks(const std::function<int(const store::Team&)>& command) {
  dispatch::listen_for_signals();
  const dispatch::Session session;
  const store::Team team;
  const int code = guarded([&] { return command(team); }, team.leads());
  return team.leads() ? code : success;
}

}  // namespace

int check(const Path& sweep_file, store::Format format) {
  const auto [sweep, notices] =
      sweep::parse_sweep(read_input(sweep_file, sweep::largest_sweep_file), sweep_file);
  for (const std::string& notice : notices) notify(notice);
  const bool json = format == store::Format::json;
  const std::vector<sweep::TaskId> ids = sweep.ids();
  std::size_t invalid = 0;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const sweep::Task task = sweep.task(i);
    const store::Record record = store::make_record(ids[i], task);
    const std::string why = refusal(task);
    invalid += why.empty() ? 0 : 1;
    if (json) {
      std::cout << (i == 0 ? "[\n" : ",\n") << task_json(record, why);
    } else {
      std::cout << fmt::format("{}  {}  {}{}{}\n", sweep::to_string(ids[i]),
                               printable(label(record)), record.profile,
                               why.empty() ? "" : "  invalid: ", why);
    }
  }
  std::cout << (json ? "\n]\n" : "") << std::flush;
  notify(fmt::format("{} task{} at tolerance {:g}{}", ids.size(), ids.size() > 1 ? "s" : "",
                     sweep.settings().tolerance,
                     invalid > 0
                         ? fmt::format("; {} are invalid, and will be rows of that status", invalid)
                         : ""));
  return success;
}

int run(const dispatch::RunOptions& options) {
  return on_all_ranks([&](const store::Team& team) {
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

int merge(const Path& folder) {
  return on_all_ranks([&](const store::Team& team) {
    const std::size_t rows = dispatch::merge_folder(team, folder, notify);
    if (team.leads())
      notify(fmt::format("{} holds {} rows", printable((folder / "results.h5").string()), rows));
    return success;
  });
}

int submit(dispatch::Submission submission, bool dry_run) {
  submission.program = program_path();
  if (submission.template_file.empty())
    submission.template_file = resource("jobscripts/job.sbatch.in");
  if (dry_run) {
    std::cout << job_script(submission, notify);
    return success;
  }
  const std::string id = dispatch::submit(submission, notify);
  std::cout << id << std::endl;
  notify(fmt::format("submitted job {}; follow it with 'adsweep status {}'", id,
                     dispatch::shell_quote(submission.folder)));
  return success;
}

int examples() {
  std::cout << resource("sweeps").string() << '\n';
  return success;
}

}  // namespace adsweep::cli
