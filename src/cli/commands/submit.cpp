#include <fmt/format.h>
#include <iostream>

#include "adsweep/dispatch/duration.hpp"
#include "adsweep/dispatch/process.hpp"
#include "adsweep/dispatch/submit.hpp"
#include "cli/commands.hpp"
#include "cli/resources.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

int submit(dispatch::Submission submission, bool dry_run) {
  submission.program = program_path();
  if (submission.template_file.empty())
    submission.template_file = resource("jobscripts/job.sbatch.in");
  if (dry_run) {
    std::cout << job_script(submission, notify);
    return success;
  }
  const dispatch::Queued job = dispatch::queue_job(submission, notify);
  std::cout << job.id << std::endl;
  notify(fmt::format("submitted job {}{}; follow it with 'adsweep status {}'", job.id,
                     job.cluster.empty() ? "" : " on cluster " + job.cluster,
                     dispatch::shell_quote(submission.folder)));
  return job.exit_code;
}

}  // namespace

void add_submit(CommandLine& line) {
  struct Arguments {
    dispatch::Submission submission;
    bool dry_run = false;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command(
      "submit", "Write a job script that requeues itself into a folder, and give it to SLURM",
      "adsweep submit sweeps/ensemble.json -o results/ensemble --ntasks 32 --time 1h -- "
      "--partition=short",
      [a] { return submit(a->submission, a->dry_run); });
  dispatch::Submission& s = a->submission;
  add_sweep_and_folder(options, s.sweep_file, s.folder);
  options.count("-n,--ntasks", s.ranks, "MPI ranks; one is the master", 1, 1'000'000).required();
  options
      .read("-t,--time", "T",
            "The time limit of each job: minutes as for sbatch, or 20m, 2h, 1-12:00:00",
            [&s](const std::string& text) { s.seconds = dispatch::parse_duration(text, 60); })
      .required();
  options
      .text("--launcher", s.launcher, "TEXT",
            "The default is srun if it suits adsweep's MPI, else mpirun")
      .one_of({"auto", "srun", "mpirun"});
  options.list("--launcher-arg", s.launcher_arguments, "ARG",
               "An argument for the launcher, as --launcher-arg=-v; may be repeated");
  options.list("--setup", s.setup, "LINE",
               "A shell line to run first, such as 'module load openmpi'; may be repeated");
  options.count("--max-requeues", s.max_requeues,
                "How often the job may go back into the queue (default 20)", 0, 10'000);
  options.read("--template", "FILE", "A job template of your own",
               [&s](const std::string& text) { s.template_file = text; });
  options.flag("--dry-run", a->dry_run, "Print the script; write and submit nothing");
  options.rest(s.sbatch_arguments, "Arguments after -- go to sbatch.");
}

}  // namespace adsweep::cli
