#include "commands.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <sstream>

#include "adsweep/base/text.hpp"

namespace adsweep::dispatch::slurm {
namespace {

bool starts_with_any(std::string_view name, std::initializer_list<std::string_view> prefixes) {
  return std::any_of(prefixes.begin(), prefixes.end(),
                     [&](std::string_view prefix) { return name.starts_with(prefix); });
}

/// Runs `program` and then `arguments` as one command, without the variables that `drop` picks.
Finished run_without(const std::function<bool(std::string_view)>& drop, const Words& program,
                     const Words& arguments) {
  Words command{"env"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::string name(text.substr(0, text.find('=')));
    if (drop(name)) command.insert(command.end(), {"-u", name});
  }
  command.insert(command.end(), program.begin(), program.end());
  command.insert(command.end(), arguments.begin(), arguments.end());
  return run_program(command);
}

bool changes_a_query(std::string_view name) {
  return starts_with_any(name, {"SQUEUE_", "SCONTROL_", "SLURM_CLUSTERS"});
}

/// Whether a variable describes the job or step that this process runs in. The exceptions say how
/// to reach SLURM, where it is installed, or what the user prefers.
bool describes_this_job(std::string_view name) {
  return starts_with_any(name, {"SLURM_", "SLURMD_", "SRUN_", "PMI_", "PMIX_", "OMPI_COMM_"}) &&
         !starts_with_any(name, {"SLURM_CONF", "SLURM_CLUSTERS", "SLURM_JWT", "SLURM_ACCOUNT",
                                 "SLURM_TIME_FORMAT", "SLURM_ROOT", "SLURM_HOME", "PMIX_MCA_"});
}

}  // namespace

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

Finished squeue(const std::string& clusters, const Words& arguments) {
  Words program{"SLURM_TIME_FORMAT=%s", "squeue", "--noheader", "--all", "--states=all"};
  if (!clusters.empty()) program.push_back("--clusters=" + clusters);
  return run_without(changes_a_query, program, arguments);
}

Finished sbatch(const Words& arguments) {
  const bool in_job = !variable("SLURM_JOB_ID").empty();
  return run_without(
      [in_job](std::string_view name) {
        // A job that waited for its own successor would wait until its time ran out.
        return in_job && (describes_this_job(name) || name == "SBATCH_WAIT");
      },
      {"sbatch", "--parsable"}, arguments);
}

Finished scontrol(const Words& arguments) {
  return run_without(changes_a_query, {"scontrol"}, arguments);
}

Words lines_of(const std::string& text) {
  Words lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(trim(line));
  return lines;
}

bool is_job_id(std::string_view text) {
  constexpr std::size_t most_digits = 10;  // A job id has 32 bits.
  return !text.empty() && text.size() <= most_digits &&
         text.find_first_not_of("0123456789") == std::string_view::npos;
}

}  // namespace adsweep::dispatch::slurm
