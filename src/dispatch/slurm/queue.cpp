// Which job belongs to a folder.
//
// state/job holds the last job's id, and ";CLUSTER" if sbatch named one. state/submitting exists
// from before sbatch is called until its outcome is known, and holds the clusters that were asked
// for. While it exists, the folder may have a job whose id is not recorded, so the queue is
// searched for the folder's script.
#include "queue.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>

#include "adsweep/base/text.hpp"

namespace adsweep::dispatch {
namespace slurm {
namespace {

constexpr int command_not_found = 127;

Path pending_marker(const store::Folder& folder) { return folder.state_file("submitting"); }

std::string recorded_text(const store::Folder& folder) {
  return trim(read_bytes(folder.state_file("job")).value_or(""));
}

/// Reads "ID" or "ID;CLUSTER".
std::optional<Job> parse_job(const std::string& text) {
  const auto end = text.find(';');
  Job job{text.substr(0, end), "UNKNOWN", end == std::string::npos ? "" : text.substr(end + 1)};
  if (!is_job_id(job.id)) return std::nullopt;
  return job;
}

/// Whether squeue's "%o" is the folder's script. Ids alone prove nothing, since they wrap around
/// and folders get copied.
bool runs_script_of(const store::Folder& folder, std::string command) {
  command.erase(command.find_last_not_of(" 0123456789") + 1);  // A successor is passed a count.
  std::error_code error;
  return std::filesystem::equivalent(command, script_of(folder), error);
}

/// The job with its present state, or nothing if it is not the folder's.
std::optional<Job> look_up(const store::Folder& folder, Job job) {
  const Finished answer = squeue(job.cluster, {"--jobs", job.id, "--format=%T|%o"});
  if (answer.status != 0) {
    job.state = answer.err.find("Invalid job id") != std::string::npos ? "ENDED" : "UNKNOWN";
    return job;
  }
  // A folder's name may hold line breaks, so the path is tried with each possible end.
  const std::string& out = answer.out;
  const auto bar = out.find("|/");
  job.state = "ENDED";
  if (bar == std::string::npos) return job;
  const auto start = out.rfind('\n', bar) + 1;
  job.state = trim(out.substr(start, bar - start));
  for (auto end = out.find('\n', bar);; end = out.find('\n', end + 1)) {
    if (runs_script_of(folder, out.substr(bar + 1, end - bar - 1))) return job;
    if (end == std::string::npos) return std::nullopt;
  }
}

struct Search {
  bool answered = true;
  std::optional<Job> job;
};

/// Looks among the user's jobs for one of this folder that came after the recorded one.
Search search_queue(const store::Folder& folder, const std::string& clusters) {
  const auto known = parse_job(recorded_text(folder));
  Search search;
  std::string names = clusters;
  std::replace(names.begin(), names.end(), ',', '\n');
  for (const std::string& cluster : clusters.empty() ? Words{""} : lines_of(names)) {
    const Finished answer =
        squeue(cluster, {fmt::format("--user={}", ::getuid()), "--format=%i|%T|%o"});
    if (answer.status != 0 && answer.status != command_not_found) search.answered = false;
    for (const std::string& line : lines_of(answer.out)) {
      const auto first = line.find('|');
      const auto second = line.find('|', first + 1);
      if (second == std::string::npos) continue;
      const Job job{line.substr(0, first), line.substr(first + 1, second - first - 1), cluster};
      if (!is_job_id(job.id) || !runs_script_of(folder, line.substr(second + 1))) continue;
      const bool is_new = !known || std::stoll(job.id) > std::stoll(known->id) ||
                          (job.id != known->id && job.may_be_live());
      if (is_new && !(search.job && search.job->may_be_live())) search.job = job;
    }
  }
  return search;
}

/// The clusters that sbatch is asked to choose from, or "" for the local one.
std::string clusters_asked_for(const Words& options) {
  std::string clusters = variable("SBATCH_CLUSTERS");
  if (clusters.empty()) clusters = variable("SLURM_CLUSTERS");
  for (auto word = options.begin(); word != options.end(); ++word) {
    if (*word == "-M" || *word == "--clusters" || *word == "--cluster") {
      if (word + 1 != options.end()) clusters = word[1];
    } else if (word->starts_with("--clusters=") || word->starts_with("--cluster=")) {
      clusters = word->substr(word->find('=') + 1);
    } else if (word->starts_with("-M")) {
      clusters = word->substr(2);
    }
  }
  return clusters;
}

/// The job that sbatch names. If a banner has lines that look like ids too, squeue decides.
std::optional<Job> job_named_in(const store::Folder& folder, const std::string& output) {
  constexpr std::string_view long_form = "Submitted batch job ";
  constexpr std::string_view long_cluster = " on cluster ";
  std::vector<Job> named;
  for (std::string line : lines_of(output)) {
    if (line.starts_with(long_form)) {  // A site's wrapper may drop --parsable.
      line.erase(0, long_form.size());
      if (const auto at = line.find(long_cluster); at != std::string::npos) {
        line.replace(at, long_cluster.size(), ";");
      }
    }
    if (const auto job = parse_job(line)) named.push_back(*job);
  }
  if (named.size() == 1) return named[0];
  for (const Job& job : named) {
    auto found = look_up(folder, job);
    if (found && found->state != "ENDED" && found->state != "UNKNOWN") return found;
  }
  return std::nullopt;
}

}  // namespace

Path script_of(const store::Folder& folder) { return folder.root() / "job.sbatch"; }

void record(const store::Folder& folder, const Job& job) {
  record_job(folder, job.cluster.empty() ? job.id : job.id + ';' + job.cluster);
}

Queued enqueue(const store::Folder& folder, Words options, const Words& script_arguments,
               const store::Notify& notify) {
  const std::string clusters = clusters_asked_for(options);
  const std::string before = recorded_text(folder);
  write_atomically(pending_marker(folder), clusters + '\n');
  options.push_back(script_of(folder));
  options.insert(options.end(), script_arguments.begin(), script_arguments.end());
  const Finished answer = sbatch(options);
  const std::string said = trim(answer.err);

  std::error_code ignored;
  int exit_code = 0;
  std::optional<Job> job = job_named_in(folder, answer.out);
  if (job && answer.status != 0) {
    // Either sbatch waited and passes on the job's exit code, or the number is a banner's.
    const auto found = look_up(folder, *job);
    if (recorded_text(folder) == before && (!found || found->state == "ENDED")) job.reset();
    // A job that is still live was not waited for, so the exit code is not the job's.
    if (job && !(found && found->may_be_live() && found->state != "COMPLETING"))
      exit_code = answer.status;
  }
  if (!job) {
    const Search search = search_queue(folder, clusters);
    job = search.job;
    if (!job) {
      const bool in_doubt = lowercase(said).find("timed out") != std::string::npos ||
                            answer.status == 0 || answer.status > command_not_found;
      if (!in_doubt) std::filesystem::remove(pending_marker(folder), ignored);
      throw SystemError(fmt::format(
          "sbatch {}: {}",
          in_doubt ? "named no job; if one appears after all, 'adsweep status' will show it"
                   : "queued no job",
          trim(answer.err + answer.out)));
    }
    notify(fmt::format("sbatch named no job, but the queue has job {} for this folder", job->id));
  }
  if (!said.empty()) notify(said);
  // While sbatch waited, the job may already have recorded a successor.
  if (recorded_text(folder) == before) {
    record(folder, *job);
    std::filesystem::remove(pending_marker(folder), ignored);
  }
  return {job->id, job->cluster, exit_code};
}

}  // namespace slurm

bool Job::may_be_live() const {
  constexpr std::array<std::string_view, 10> over{
      "ENDED",     "COMPLETED", "CANCELLED", "FAILED",   "TIMEOUT",
      "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"};
  return std::find(over.begin(), over.end(), state) == over.end();
}

std::string Job::cancel_command() const {
  return fmt::format("scancel {}{}", cluster.empty() ? "" : "--clusters=" + cluster + ' ', id);
}

std::optional<Job> job_of(const store::Folder& folder) {
  if (const auto clusters = read_bytes(slurm::pending_marker(folder))) {
    const slurm::Search search = slurm::search_queue(folder, trim(*clusters));
    if (search.job) return search.job;
    if (!search.answered) return Job{"?", "UNKNOWN", ""};
  }
  const auto job = slurm::parse_job(slurm::recorded_text(folder));
  return job ? slurm::look_up(folder, *job) : std::nullopt;
}

void record_job(const store::Folder& folder, const std::string& id) {
  write_atomically(folder.state_file("job"), id + '\n');
}

double seconds_allowed_by_job() {
  const std::string id = slurm::variable("SLURM_JOB_ID");
  if (id.empty()) return infinity;
  const Finished answer = slurm::squeue("", {"--jobs", id, "--states=RUNNING", "--format=%e"});
  constexpr double earliest_time = 1e9;  // A smaller number is part of a banner.
  for (const std::string& line : slurm::lines_of(answer.status == 0 ? answer.out : "")) {
    const double end = parse_number(line).value_or(0);
    if (end < earliest_time) continue;
    const double left = end - static_cast<double>(std::time(nullptr));
    // The ranks need some of the time to stop, and the job script some to requeue the job.
    return left - std::clamp(left / 20, 10.0, 60.0);
  }
  return infinity;  // The job has no limit, or only the warning signal will announce it.
}

}  // namespace adsweep::dispatch
