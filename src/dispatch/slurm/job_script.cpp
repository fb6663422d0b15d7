#include "job_script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/session.hpp"

namespace adsweep::dispatch::slurm {
namespace {

long minutes_of(const Submission& submission) {
  return static_cast<long>(std::ceil(submission.seconds / 60));
}

std::string time_limit(const Submission& submission) {
  return fmt::format("{}:{:02}:00", minutes_of(submission) / 60, minutes_of(submission) % 60);
}

/// How long before the limit the job is warned: a twentieth of the limit, within 10 s and 2 min.
/// SLURM may send the warning up to a minute earlier still.
long warning_seconds(const Submission& submission) {
  return std::clamp(minutes_of(submission) * 3, 10L, 120L);
}

std::string shell_words(Words words) {
  std::transform(words.begin(), words.end(), words.begin(), shell_quote);
  return join(words, " ");
}

/// SLURM expands % in a file name, unless the name has a backslash; then it drops single ones.
std::string slurm_file_name(const std::string& path) {
  const char special = path.find('\\') == std::string::npos ? '%' : '\\';
  std::string escaped;
  for (const char c : path) escaped.append(c == special ? 2 : 1, c);
  return escaped;
}

/// srun gets --export=ALL, since it would otherwise inherit a site's SBATCH_EXPORT=NONE, and hide
/// from the ranks what the set-up lines export.
Words launcher(const Submission& submission) {
  Words words{"mpirun"};
  if (submission.launcher != "mpirun") {
    const Words plugins = srun_plugins(mpi_library());
    const Finished list = run_program({"srun", "--mpi=list"});
    const auto offered = std::find_if(plugins.begin(), plugins.end(), [&](const auto& plugin) {
      return list.status != 0 || (list.out + list.err).find(plugin) != std::string::npos;
    });
    if (offered != plugins.end() || submission.launcher == "srun") {
      words = {"srun", "--mpi=" + (offered != plugins.end() ? *offered : plugins.front()),
               "--kill-on-bad-exit=1", "--export=ALL"};
    }
  }
  words.insert(words.end(), submission.launcher_arguments.begin(),
               submission.launcher_arguments.end());
  return words;
}

std::string job_name(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c > 127 || std::isalnum(c) == 0; },
      '-');
  return name.empty() ? "adsweep" : "adsweep-" + name.substr(0, 40);
}

/// Replaces each @NAME@ in one pass, so that a value is never itself searched.
std::string fill(std::string_view text,
                 const std::map<std::string, std::string, std::less<>>& values) {
  std::string out;
  for (auto open = text.find('@'); open != std::string_view::npos; open = text.find('@')) {
    const auto close = text.find('@', open + 1);
    const auto value = close == std::string_view::npos
                           ? values.end()
                           : values.find(text.substr(open + 1, close - open - 1));
    out += text.substr(0, open);
    out += value != values.end() ? value->second : "@";
    text.remove_prefix((value != values.end() ? close : open) + 1);
  }
  return out.append(text);
}

}  // namespace

Path absolute_folder(const Submission& submission) {
  return std::filesystem::weakly_canonical(std::filesystem::absolute(submission.folder));
}

Words sbatch_options(const Submission& submission) {
  // The path goes on the command line, where nothing splits or unquotes it.
  Words options{"--output=" + slurm_file_name(absolute_folder(submission) / "slurm.log")};
  // These variables override the script's #SBATCH lines, and only the command line overrides them.
  const auto insist = [&](const char* name, const std::string& option) {
    if (!variable(name).empty()) options.push_back(option);
  };
  insist("SBATCH_TIMELIMIT", "--time=" + time_limit(submission));
  insist("SBATCH_SIGNAL", fmt::format("--signal=B:USR1@{}", warning_seconds(submission)));
  insist("SBATCH_OPEN_MODE", "--open-mode=append");
  options.insert(options.end(), submission.sbatch_arguments.begin(),
                 submission.sbatch_arguments.end());
  return options;
}

std::string fill_template(const Submission& submission, const sweep::Sweep& sweep) {
  constexpr std::size_t largest_template = std::size_t{1} << 20U;
  std::string text = read_input(submission.template_file, largest_template);
  // sbatch refuses the line ends and the byte-order mark of a file saved on Windows.
  std::erase(text, '\r');
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return fill(text, {{"JOB_NAME", job_name(sweep.name())},
                     {"NTASKS", std::to_string(submission.ranks)},
                     {"TIME", time_limit(submission)},
                     {"WARNING", std::to_string(warning_seconds(submission))},
                     {"PROGRAM", shell_quote(submission.program)},
                     {"FOLDER", shell_quote(absolute_folder(submission))},
                     {"LAUNCHER", shell_words(launcher(submission))},
                     {"SBATCH_ARGUMENTS", shell_words(sbatch_options(submission))},
                     {"MAX_REQUEUES", std::to_string(submission.max_requeues)},
                     {"SETUP", join(submission.setup, "\n")}});
}

}  // namespace adsweep::dispatch::slurm
