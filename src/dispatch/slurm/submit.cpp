#include "adsweep/dispatch/submit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/process.hpp"
#include "adsweep/dispatch/session.hpp"
#include "adsweep/dispatch/slurm.hpp"
#include "adsweep/store/lock.hpp"
#include "dispatch/plan.hpp"

namespace adsweep::dispatch {
namespace {

namespace fs = std::filesystem;

Path absolute_folder(const Submission& submission) {
  return fs::weakly_canonical(fs::absolute(submission.folder));
}

std::string shell_words(std::vector<std::string> words) {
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

/// Paths go on the command line, where nothing splits or unquotes them. The user's come last, and
/// win.
std::vector<std::string> sbatch_arguments(const Submission& submission) {
  std::vector<std::string> arguments{"--output=" +
                                     slurm_file_name(absolute_folder(submission) / "slurm.log")};
  arguments.insert(arguments.end(), submission.sbatch_arguments.begin(),
                   submission.sbatch_arguments.end());
  return arguments;
}

std::vector<std::string> launcher(const Submission& submission) {
  std::vector<std::string> words{"mpirun"};
  if (submission.launcher != "mpirun") {
    const std::vector<std::string> plugins = srun_plugins(mpi_library());
    const Finished list = run_program({"srun", "--mpi=list"});
    const auto offered = std::find_if(plugins.begin(), plugins.end(), [&](const auto& plugin) {
      return list.status != 0 || (list.out + list.err).find(plugin) != std::string::npos;
    });
    if (offered != plugins.end() || submission.launcher == "srun") {
      words = {"srun", "--mpi=" + (offered != plugins.end() ? *offered : plugins.front()),
               "--kill-on-bad-exit=1"};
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

std::string fill_template(const Submission& submission, const sweep::Sweep& sweep) {
  const auto minutes = static_cast<long>(std::ceil(submission.seconds / 60));
  // SLURM may send the warning up to a minute before it is due.
  const long warning = std::clamp(minutes * 3, 10L, 120L);
  return fill(read_input(submission.template_file, std::size_t{1} << 20U),
              {{"JOB_NAME", job_name(sweep.name())},
               {"NTASKS", std::to_string(submission.ranks)},
               {"TIME", fmt::format("{}:{:02}:00", minutes / 60, minutes % 60)},
               {"WARNING", std::to_string(warning)},
               {"PROGRAM", shell_quote(submission.program)},
               {"FOLDER", shell_quote(absolute_folder(submission))},
               {"LAUNCHER", shell_words(launcher(submission))},
               {"SBATCH_ARGUMENTS", shell_words(sbatch_arguments(submission))},
               {"MAX_REQUEUES", std::to_string(submission.max_requeues)},
               {"SETUP", join(submission.setup, "\n")}});
}

sweep::Sweep checked_sweep(const Submission& submission, const std::string& bytes,
                           const store::Notify& notify) {
  sweep::SweepFile file = sweep::parse_sweep(bytes, submission.sweep_file.string());
  for (const std::string& notice : file.notices) notify(notice);
  return std::move(file.sweep);
}

void expect_no_live_job(const store::Folder& folder) {
  const auto job = job_of(folder);
  if (!job || !job->may_be_live()) return;
  if (job->state == "UNKNOWN") {
    throw SystemError(
        fmt::format("squeue gives no answer, so job {} of {} may still be live; try again later",
                    job->id, printable(folder.root().string())));
  }
  throw SystemError(fmt::format(
      "{0} already has the live job {1} ({2}); wait for it, or end it with 'scancel {1}'",
      printable(folder.root().string()), job->id, job->state));
}

}  // namespace

std::string job_script(const Submission& submission, const store::Notify& notify) {
  const std::string bytes = read_input(submission.sweep_file, sweep::largest_sweep_file);
  return fill_template(submission, checked_sweep(submission, bytes, notify));
}

std::string submit(const Submission& submission, const store::Notify& notify) {
  const std::string bytes = read_input(submission.sweep_file, sweep::largest_sweep_file);
  const sweep::Sweep sweep = checked_sweep(submission, bytes, notify);
  const std::string script = fill_template(submission, sweep);

  const store::Folder folder(absolute_folder(submission));
  folder.create();
  expect_no_live_job(folder);
  const store::Lock lock(folder);
  expect_no_live_job(folder);  // another submit may have held the lock meanwhile
  adopt_sweep(folder, {sweep.settings(), sweep.ids(), bytes}, folder.list(), notify);
  const Path path = folder.root() / "job.sbatch";
  write_atomically(path, script);

  std::vector<std::string> command = sbatch_arguments(submission);
  command.insert(command.begin(), {"sbatch", "--parsable"});
  command.push_back(path);
  const Finished sbatch = run_program(command);
  std::string id = trim(sbatch.out);
  id.erase(0, id.rfind('\n') + 1);  // some sites print a banner first
  id.erase(std::min(id.find(';'), id.size()));
  if (sbatch.status != 0 || !parse_number(id)) {
    throw SystemError(fmt::format("sbatch queued no job: {}", trim(sbatch.err + sbatch.out)));
  }
  if (!trim(sbatch.err).empty()) notify(trim(sbatch.err));
  record_job(folder, id);
  return id;
}

}  // namespace adsweep::dispatch
