#include <fmt/format.h>
#include <unistd.h>

#include "adsweep/dispatch/process.hpp"
#include "adsweep/store/merge.hpp"
#include "adsweep/store/results.hpp"
#include "cli/commands.hpp"
#include "cli/resources.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

/// The first python3 on the PATH is often not the one that has the system's packages.
std::string find_python() {
  std::vector<std::string> candidates{"python3", "/usr/bin/python3"};
  if (const char* chosen = std::getenv("ADSWEEP_PYTHON")) candidates = {chosen};
  for (const std::string& python : candidates) {
    if (dispatch::run_program({python, "-c", "import h5py, matplotlib"}).status == 0) return python;
  }
  throw SystemError(
      "report needs Python 3 with matplotlib and h5py. On Debian or Ubuntu: 'sudo apt-get install "
      "python3-matplotlib python3-h5py'; elsewhere: 'pip install matplotlib h5py'. ADSWEEP_PYTHON "
      "can name the interpreter. Every other command works without them");
}

/// Removes a file when it goes out of scope.
struct Scratch {
  Path path;
  ~Scratch() {
    if (!path.empty()) ::unlink(path.c_str());
  }
};

int report(const Path& source, const std::vector<std::string>& tasks, int pages) {
  const bool is_file = std::filesystem::is_regular_file(source);
  const store::Folder folder(is_file ? source.parent_path() : source);
  if (!is_file) folder.expect_results();
  const std::string python = find_python();
  const Path output = folder.root() / "report";
  make_folder(output);

  Path results = is_file ? source : folder.merged_file();
  Scratch snapshot;
  const dispatch::FolderStatus status = dispatch::read_status(source);
  if (!status.merged) {
    results = snapshot.path = temporary_name(output / "results.h5");
    write_snapshot(folder, results, notify);
  }

  std::vector<std::string> command{python,
                                   "-B",
                                   resource("python/report.py"),
                                   fmt::format("--results={}", results.string()),
                                   fmt::format("--output={}", output.string()),
                                   fmt::format("--program={}", program_path().string()),
                                   fmt::format("--pages={}", pages),
                                   fmt::format("--total={}", status.progress.total)};
  for (const std::string& task : tasks) {
    command.push_back("--task=" + sweep::to_string(store::find_result(results, task, notify).id));
  }
  const int code = dispatch::run_program(command, false).status;
  return code == success || code == bad_input ? code : system_failure;
}

}  // namespace

void add_report(CommandLine& line) {
  struct Arguments {
    std::string source;
    std::vector<std::string> tasks;
    int pages = -1;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command("report", "Draw the figures, and write DIR/report/index.html",
                                     "adsweep report results/table1 --task 23",
                                     [a] { return report(a->source, a->tasks, a->pages); });
  add_source(options, a->source);
  options.list("--task", a->tasks, "TASK", "Also draw this task's page; may be repeated");
  options.count("--pages", a->pages,
                "How many tasks get a page unasked (default: all of up to 32, else 12)", 0, 10'000);
}

}  // namespace adsweep::cli
