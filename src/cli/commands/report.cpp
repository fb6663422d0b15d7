#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <nlohmann/json.hpp>
#include <set>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/process.hpp"
#include "adsweep/hydro/attractor.hpp"
#include "adsweep/store/merge.hpp"
#include "adsweep/store/results.hpp"
#include "cli/analysis.hpp"
#include "cli/commands.hpp"
#include "cli/resources.hpp"
#include "cli/shared_options.hpp"
#include "cli/terms.hpp"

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

/// A file that a child process inherits, and that no interruption can leave behind.
Descriptor file_in_memory(std::string_view bytes) {
  Descriptor file(::memfd_create("analysis", 0));
  while (!bytes.empty()) {
    const ssize_t written = ::write(file.get(), bytes.data(), bytes.size());
    if (written < 0) throw file_error("write", "the rows of the report", errno);
    bytes.remove_prefix(written);
  }
  return file;
}

struct ReportArguments {
  std::string source;
  Path output;
  std::vector<std::string> tasks;
  int pages = -1;
  Analysis analysis;
};

using ReportJson = nlohmann::json;

ReportJson terms_as_json(std::span<const Term> terms) {
  ReportJson json = ReportJson::array();
  for (const auto& [columns, meaning] : terms) json.push_back({columns, meaning});
  return json;
}

ReportJson possible_verdicts() {
  std::set<std::string_view> statuses, causes;
  for (const tuning::CauseInfo& info : tuning::cause_infos) {
    statuses.insert(name_of(info.status));
    if (!info.name.empty()) causes.insert(info.name);
  }
  return {{"status", statuses}, {"cause", causes}};
}

/// The columns that an analysis can change, and those with an error also as a table rounds them.
void add_columns(ReportJson& json, const table::Rows& rows) {
  const std::set<std::string> others{"id",      "status",       "cause",
                                     "message", "wec_violated", "dec_violated"};
  std::vector<table::Column> columns = all_columns(rows.subset({}));
  std::erase_if(columns, [&](const table::Column& column) {
    return column.estimate == nullptr && !column.with_error && !column.name.ends_with("_err") &&
           !others.contains(column.name);
  });
  ReportJson &values = json["values"], &rounded = json["rounded"] = ReportJson::object();
  for (const table::Column& column : columns) values[column.name] = ReportJson::array();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const store::Record row = rows[i];
    for (const table::Column& column : columns) {
      std::visit([&](const auto& cell) { values[column.name].push_back(cell); }, column.cell(row));
      if (column.estimate == nullptr && !column.with_error) continue;
      rounded[column.name].push_back(table::round_by_error(
          column.with_error ? column.with_error(row) : row.result.row.*column.estimate));
    }
  }
}

/// What the Python package needs beside the file of results: which rows to show, their values under
/// the analysis, and the words that explain them. adsweep/_analysed.py reads it.
std::string analysis_as_json(const Path& results, const Analysis& analysis) {
  const AnalysedRows analysed({results.string()}, analysis, true);
  const table::Rows all = analysed.view();
  const auto& [threshold, order, quantity] = analysis.criterion;
  ReportJson json{
      {"computed", all.size()},
      {"conditions", analysis.conditions},
      {"criterion",
       {{"threshold", threshold},
        {"order", order == hydro::attractor_order ? ReportJson("attractor") : ReportJson(order)},
        {"quantity", hydro::quantity_names.at(static_cast<std::size_t>(quantity))}}},
      {"match",
       analysis.match ? ReportJson{analysis.match->T_MeV, analysis.match->tau_fm} : ReportJson()},
      {"possible", possible_verdicts()},
      {"row_terms", terms_as_json(row_terms())},
      {"trial_terms", terms_as_json(trial_terms())}};
  add_columns(json, all.subset(matching_rows(all, analysis.conditions)));
  return json.dump(-1, ' ', false, ReportJson::error_handler_t::replace);
}

/// Makes the folder that the report goes to.
Path make_output(const store::Folder& folder, const Path& chosen) {
  if (chosen.empty()) {
    Path usual = folder.root() / "report";
    try {
      make_folder(usual);
      if (::access(usual.c_str(), W_OK) != 0) throw file_error("write to", usual, errno);
    } catch (const SystemError& error) {
      throw SystemError(fmt::format("{}; -o DIR puts the report elsewhere", error.what()));
    }
    return usual;
  }
  // A report and a results folder each have a sub-folder tasks/, so they cannot share a folder.
  if (std::filesystem::exists(store::Folder(chosen).merged_file()) ||
      std::filesystem::exists(chosen / "sweep.json")) {
    throw InputError(fmt::format("{} holds a sweep; give -o a folder of its own, such as {}",
                                 printable(chosen.string()),
                                 printable((chosen / "report").string())));
  }
  make_folder(chosen);
  return chosen;
}

int report(const ReportArguments& arguments) {
  hydro::check(arguments.analysis.criterion);
  const Path source = arguments.source;
  const bool is_file = std::filesystem::is_regular_file(source);
  const store::Folder folder(is_file ? source.parent_path() : source);
  if (!is_file) folder.expect_results();
  const std::string python = find_python();
  const Path output = make_output(folder, arguments.output);
  const Path root = std::filesystem::canonical(folder.root().empty() ? "." : folder.root());

  Path results = is_file ? source : folder.merged_file();
  std::optional<store::TemporaryFile> snapshot;
  const dispatch::FolderStatus status = dispatch::read_status(source);
  if (!status.merged) {
    results = snapshot.emplace(output / "results.h5").path();
    write_snapshot(folder, results, notify);
  }

  const Descriptor analysis = file_in_memory(analysis_as_json(results, arguments.analysis));

  std::vector<std::string> command{python,
                                   "-B",
                                   resource("python/report.py"),
                                   fmt::format("--results={}", results.string()),
                                   fmt::format("--analysis=/proc/self/fd/{}", analysis.get()),
                                   fmt::format("--output={}", output.string()),
                                   fmt::format("--program={}", program_path().string()),
                                   fmt::format("--title={}", root.filename().string()),
                                   fmt::format("--pages={}", arguments.pages),
                                   fmt::format("--total={}", status.progress.total)};
  for (const std::string& task : arguments.tasks) {
    command.push_back("--task=" + sweep::to_string(store::find_result(results, task, notify).id));
  }
  const int code = dispatch::run_program(command, false).status;
  if (code == success && !status.loss.empty()) throw SystemError(status.loss);
  return code == success || code == bad_input ? code : system_failure;
}

}  // namespace

void add_report(CommandLine& line) {
  const auto a = std::make_shared<ReportArguments>();
  Options options =
      line.add_command("report", "Draw the figures, and write DIR/report/index.html",
                       "adsweep report results/table1 --task 23", [a] { return report(*a); });
  add_source(options, a->source);
  options.read("-o,--output", "DIR", "Where index.html and the figures go (default: DIR/report)",
               [a](const std::string& text) {
                 if (text.empty()) throw InputError("the folder's name is empty");
                 a->output = text;
               });
  options.list("--task", a->tasks, "TASK", "Also draw this task's page; may be repeated");
  options.count("--pages", a->pages,
                "How many tasks get a page unasked (default: all of up to 32, else 12)", 0, 10'000);
  add_analysis(options, a->analysis);
}

}  // namespace adsweep::cli
