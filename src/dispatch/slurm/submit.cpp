#include "adsweep/dispatch/submit.hpp"

#include <fmt/format.h>

#include "adsweep/base/text.hpp"
#include "adsweep/store/lock.hpp"
#include "dispatch/plan.hpp"
#include "job_script.hpp"
#include "queue.hpp"

namespace adsweep::dispatch {
namespace {

void check_submission(const Submission& submission) {
  constexpr double longest_limit = 1e9;  // This is 30 years.
  const auto expect = [](bool holds, const char* what) {
    if (!holds) throw InputError(fmt::format("a submission needs {}", what));
  };
  expect(!submission.folder.empty(), "a folder");
  expect(!submission.program.empty(), "the path of the program");
  expect(submission.ranks >= 1, "at least one rank");
  expect(submission.seconds > 0 && submission.seconds < longest_limit, "a positive time limit");
  expect(submission.max_requeues >= 0, "a max_requeues of 0 or more");
  expect(submission.launcher == "auto" || submission.launcher == "srun" ||
             submission.launcher == "mpirun",
         "the launcher auto, srun or mpirun");
}

sweep::Sweep checked_sweep(const Submission& submission, const std::string& bytes,
                           const store::Notify& notify) {
  sweep::SweepFile file = sweep::parse_sweep(bytes, submission.sweep_file.string());
  if (notify) {
    for (const std::string& notice : file.notices) notify(notice);
  }
  return std::move(file.sweep);
}

void expect_no_live_job(const store::Folder& folder) {
  const auto job = job_of(folder);
  if (!job || !job->may_be_live()) return;
  const std::string name = printable(folder.root().string());
  if (job->state == "UNKNOWN") {
    throw SystemError(
        fmt::format("squeue gives no answer, so job {} of {} may still be live; try again later",
                    job->id, name));
  }
  throw SystemError(
      fmt::format("{} already has the live job {} ({}); wait for it, or end it with '{}'", name,
                  job->id, job->state, job->cancel_command()));
}

}  // namespace

std::string job_script(const Submission& submission, const store::Notify& notify) {
  check_submission(submission);
  const std::string bytes = read_input(submission.sweep_file, sweep::largest_sweep_file);
  return slurm::fill_template(submission, checked_sweep(submission, bytes, notify));
}

Queued queue_job(const Submission& submission, const store::Notify& notify) {
  check_submission(submission);
  const store::Notify say = notify ? notify : [](const std::string& /*unused*/) {};
  const std::string bytes = read_input(submission.sweep_file, sweep::largest_sweep_file);
  const sweep::Sweep sweep = checked_sweep(submission, bytes, say);
  const std::string script = slurm::fill_template(submission, sweep);

  const store::Folder folder(slurm::absolute_folder(submission));
  folder.create();
  expect_no_live_job(folder);
  const store::Lock other_submits(folder, "submit-lock");
  expect_no_live_job(folder);  // Another submit may have held that lock meanwhile.
  {
    // The job may start before sbatch returns, and it needs this lock.
    const store::Lock other_writers(folder);
    adopt_sweep(folder, {sweep.settings(), sweep.ids(), bytes}, say);
    write_atomically(slurm::script_of(folder), script);
  }
  return slurm::enqueue(folder, slurm::sbatch_options(submission), {}, say);
}

std::string submit(const Submission& submission, const store::Notify& notify) {
  return queue_job(submission, notify).id;
}

}  // namespace adsweep::dispatch
