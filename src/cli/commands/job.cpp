#include <iostream>

#include "adsweep/dispatch/job_end.hpp"
#include "cli/commands.hpp"

namespace adsweep::cli {
namespace {

struct JobArguments {
  std::string step, folder;
  dispatch::JobEnd end;
  int done_before = 0;
  bool not_launched = false;
  std::vector<std::string> sbatch_options;
};

int job(JobArguments a) {
  if (a.step == "begin") {
    std::cout << dispatch::read_status(a.folder).progress.done << '\n';
    return success;
  }
  a.end.done_before = a.done_before;
  a.end.launched = !a.not_launched;
  return dispatch::end_job(a.folder, a.end, a.sbatch_options,
                           [](const std::string& line) { std::cout << line << std::endl; });
}

}  // namespace

void add_job(CommandLine& line) {
  constexpr int most = 1'000'000'000;
  const auto a = std::make_shared<JobArguments>();
  Options options = line.add_command(
      "job", "For job scripts: count the tasks done before a run, and requeue the job after it",
      "adsweep job end results/big --exit-code 75 --done-before 1200", [a] { return job(*a); });
  options
      .positional("STEP", a->step,
                  "begin prints the number of tasks done; end requeues the job if it should go on")
      .one_of({"begin", "end"});
  options.positional("DIR", a->folder, "The results folder");
  options.count("--exit-code", a->end.exit_code, "The launcher's exit code", 0, 255);
  options.count("--done-before", a->done_before, "What 'job begin' printed", 0, most);
  options.count("--requeues", a->end.requeues, "How many jobs came before this one", 0, most);
  a->end.max_requeues = dispatch::default_max_requeues;
  options.count("--max-requeues", a->end.max_requeues, "As for submit", 0, most);
  options.flag("--terminated", a->end.terminated, "The job got SIGTERM");
  options.flag("--not-launched", a->not_launched, "A signal came before the run could start");
  options.rest(a->sbatch_options, "Arguments after -- go to sbatch, if a successor is needed.");
}

}  // namespace adsweep::cli
