#include "adsweep/dispatch/job_end.hpp"

#include <fmt/format.h>

#include <csignal>
#include <sstream>
#include <thread>

#include "adsweep/base/text.hpp"
#include "queue.hpp"

namespace adsweep::dispatch {
namespace {

// The program's exit codes.
constexpr int code_not_all_ok = 1, code_bad_input = 2, code_failure = 3, code_stopped = 75;

/// A requeued job cannot restart while its script lives. SLURM fails a job that restarts within the
/// second of its requeue, or in the 3 s for which a step that ended early keeps its PMIx socket.
constexpr std::chrono::seconds pause_after_requeue{4};

enum class Fate { running, ending, requeued };

/// What SLURM is doing with the job. A preempted job is requeued by SLURM itself, which shows only
/// in its count of restarts. If squeue gives no answer, the job is taken to run on.
Fate fate_of(const std::string& id, int restarts) {
  const Finished answer = slurm::squeue("", {"--jobs", id, "--Format=State,RestartCnt"});
  for (const std::string& line : slurm::lines_of(answer.out)) {
    std::istringstream fields(line);
    Job job;
    int count = 0;
    if (!(fields >> job.state >> count) || !fields.eof()) continue;
    if (count > restarts) return Fate::requeued;
    if (job.state == "COMPLETING" || !job.may_be_live()) return Fate::ending;
  }
  return Fate::running;
}

std::string submit_successor(const store::Folder& folder, const Job& own, int requeues,
                             slurm::Words options, const store::Notify& log) {
  slurm::record(folder, own);  // The job's own id is not recorded yet if sbatch is still waiting.
  std::erase_if(options, [](const std::string& option) {
    return option == "--wait" || option == "-W" || option == "--hold" || option == "-H";
  });
  options.push_back("--dependency=afterany:" + own.id);
  if (!own.cluster.empty()) options.push_back("--clusters=" + own.cluster);
  return slurm::enqueue(folder, options, {std::to_string(requeues + 1)}, log).id;
}

}  // namespace

NextStep next_step(const JobEnd& end, const FolderStatus& status) {
  const Progress& progress = status.progress;
  const std::size_t left = progress.total - progress.done;
  const int code = end.exit_code;
  // A launcher that fails may exit with 0 or 1, which would pass for a complete sweep.
  const int failure = code <= code_not_all_ok ? code_failure : code;
  const auto stop = [&](std::string message) {
    return NextStep{false, std::move(message), failure};
  };

  if (left == 0 && status.merged && (code <= code_not_all_ok || code == code_stopped)) {
    return {false, "the sweep is complete", progress.failed > 0 ? code_not_all_ok : 0};
  }
  if (left == 0 && code != code_stopped) {
    return stop(fmt::format(
        "every task has a result, but the run failed (exit code {}){}", code,
        status.merged ? "" : " and results.h5 is not up to date; 'adsweep merge' writes it"));
  }
  const std::string rest = left > 0 ? fmt::format("{} tasks left", left) : "only the merge left";
  if (end.terminated || code == code_bad_input || code == code_failure) {
    return stop(fmt::format("ended with {} (exit code {}); submit it again to go on", rest, code));
  }
  if (!end.launched) {
    return stop(fmt::format(
        "not requeued, since the time warning came during the set-up lines and no task got done; "
        "submit it again with a longer --time for the {}",
        rest));
  }
  if (progress.done == end.done_before) {
    return stop(fmt::format("not requeued, since no task got done (exit code {}); {}", code, rest));
  }
  if (end.requeues >= end.max_requeues) {
    return stop(fmt::format("not requeued, having been {} times already; submit it again with {}",
                            end.requeues, rest));
  }
  return {true, "requeueing, with " + rest, code_stopped};
}

int end_job(const Path& folder, JobEnd end, const std::vector<std::string>& sbatch_options,
            const store::Notify& log) {
  const std::string id = slurm::variable("SLURM_JOB_ID");
  if (!slurm::is_job_id(id)) throw InputError("this is not a SLURM job: SLURM_JOB_ID is not set");
  const auto say = [&](const std::string& text) {
    if (log) log(fmt::format("job {}: {}", id, text));
  };
  // A requeue sends SIGTERM to all of the job, and so to this process and its scontrol.
  std::signal(SIGTERM, SIG_IGN);
  int restarts = 0;
  std::istringstream(slurm::variable("SLURM_RESTART_COUNT")) >> restarts;
  end.requeues += restarts;

  FolderStatus status;
  try {
    status = read_status(folder);
  } catch (const std::exception& error) {
    say(fmt::format("not requeued, since the folder cannot be read: {}", error.what()));
    return code_failure;
  }
  const Fate fate = fate_of(id, restarts);
  end.terminated = end.terminated || fate == Fate::ending;
  const NextStep step = next_step(end, status);
  if (fate == Fate::requeued && step.exit_code > code_not_all_ok) {
    say("SLURM has put the job back into the queue, and it will go on by itself");
    return code_stopped;
  }
  say(step.message);
  if (!step.requeue) return step.exit_code;

  // scontrol may report a timeout although it was obeyed.
  const bool obeyed = slurm::scontrol({"requeue", id}).status == 0;
  const Fate now = obeyed ? Fate::requeued : fate_of(id, restarts);
  if (now == Fate::requeued) {
    std::this_thread::sleep_for(pause_after_requeue);
    return 0;
  }
  if (now == Fate::running) {
    const Job own = status.job && status.job->id == id ? *status.job : Job{id, "RUNNING", ""};
    say("resubmitted as job " +
        submit_successor(store::Folder(folder), own, end.requeues, sbatch_options, say));
  }
  return code_stopped;
}

}  // namespace adsweep::dispatch
