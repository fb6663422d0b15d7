#include "adsweep/dispatch/slurm.hpp"

#include <algorithm>
#include <ctime>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/process.hpp"

namespace adsweep::dispatch {

bool Job::may_be_live() const {
  constexpr std::array<std::string_view, 10> over{
      "ENDED",     "COMPLETED", "CANCELLED", "FAILED",   "TIMEOUT",
      "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"};
  return std::find(over.begin(), over.end(), state) == over.end();
}

std::optional<Job> job_of(const store::Folder& folder) {
  const std::string id = trim(read_bytes(folder.state_file("job")).value_or(""));
  if (id.empty() || id.find_first_not_of("0123456789") != std::string::npos) return std::nullopt;
  const Finished squeue =
      run_program({"squeue", "--noheader", "--states=all", "--jobs", id, "--format=%T|%o"});
  if (squeue.status != 0) {
    return Job{id, squeue.err.find("Invalid job id") != std::string::npos ? "ENDED" : "UNKNOWN"};
  }
  // Job ids wrap around, and a folder may be copied: the job must be this folder's script.
  const std::string line = trim(squeue.out);
  const auto bar = line.find('|');
  if (bar == std::string::npos) return Job{id, "ENDED"};
  std::string script = line.substr(bar + 1);
  script.erase(script.find_last_not_of(" 0123456789") + 1);  // a successor is passed a count
  std::error_code error;
  if (!std::filesystem::equivalent(script, folder.root() / "job.sbatch", error)) {
    return std::nullopt;
  }
  return Job{id, line.substr(0, bar)};
}

void record_job(const store::Folder& folder, const std::string& id) {
  write_atomically(folder.state_file("job"), id + '\n');
}

double seconds_allowed_by_job() {
  const char* job = std::getenv("SLURM_JOB_ID");
  if (job == nullptr) return infinity;
  const Finished squeue = run_program(
      {"env", "SLURM_TIME_FORMAT=%s", "squeue", "--noheader", "--jobs", job, "--format=%e"});
  const auto end = parse_number(squeue.out);
  if (squeue.status != 0 || !end) return infinity;  // no limit, or the warning signal must do
  const double left = *end - static_cast<double>(std::time(nullptr));
  // Time for the ranks to part, and for the job script to requeue itself.
  return left - std::clamp(left / 20, 10.0, 60.0);
}

}  // namespace adsweep::dispatch
