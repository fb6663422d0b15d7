#include <fmt/format.h>

#include <iostream>
#include <set>

#include "adsweep/base/text.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/store/results.hpp"
#include "adsweep/table/csv.hpp"
#include "cli/commands.hpp"
#include "cli/lists.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

struct SeriesArguments {
  std::string source, task;
  std::vector<double> at_tau, at_w;
};

/// Prints series at common points, as one CSV table.
class GridPrinter {
 public:
  explicit GridPrinter(const SeriesArguments& arguments)
      : by_w_(!arguments.at_w.empty()),
        names_tasks_(arguments.task.empty()),
        points_(by_w_ ? arguments.at_w : arguments.at_tau) {}

  void print(const store::Record& record) {
    start();
    // The members of a family share one warning, and find_task gives that of a single task.
    if (names_tasks_ && !record.warning.empty() && warnings_.insert(record.warning).second) {
      notify(fmt::format("warning: profile '{}': {}", printable(record.name), record.warning));
    }
    const hydro::Interpolator between(record.result.series);
    const std::string task =
        fmt::format("{},{},{},", sweep::to_string(record.id), table::csv_text(record.name),
                    name_of(record.result.row.status()));
    for (const double point : points_) {
      const hydro::Passage found =
          by_w_ ? between.at_w(point) : hydro::Passage{between.at_tau(point)};
      std::vector<std::string> cells;
      cells.reserve(hydro::sample_columns.size() + 1);
      for (const auto& column : hydro::sample_columns) {
        cells.push_back(table::csv_number(found.sample.*column.member));
      }
      if (by_w_) cells.push_back(table::csv_number(found.tau_err));
      std::cout << (names_tasks_ ? task : "") << join(cells, ",") << '\n';
      ++printed_;
      if (std::isnan(found.sample.eps)) ++outside_;
    }
  }

  void finish() {
    start();
    if (outside_ == 0) return;
    notify(
        fmt::format("{} of {} points lie outside their series, and are empty; the setting until_w "
                    "makes a series longer",
                    outside_, printed_));
  }

 private:
  /// The header waits for the first task, so that a folder that cannot be read prints nothing.
  void start() {
    if (std::exchange(started_, true)) return;
    std::vector<std::string> names;
    if (names_tasks_) names = {"id", "name", "status"};
    for (const auto& column : hydro::sample_columns) names.emplace_back(column.name);
    if (by_w_) names.emplace_back("tau_err");
    std::cout << join(names, ",") << '\n';
  }

  bool by_w_, names_tasks_;
  const std::vector<double>& points_;
  bool started_ = false;
  std::set<std::string> warnings_;
  std::size_t printed_ = 0, outside_ = 0;
};

store::Record find_task(const SeriesArguments& arguments) {
  store::Record record = store::find_result(arguments.source, arguments.task, notify);
  const tuning::Row& row = record.result.row;
  if (row.status() != tuning::Status::ok) {
    notify(fmt::format("this task is {}: {}", name_of(row.status()), row.message));
  }
  if (!record.warning.empty()) notify("warning: " + record.warning);
  return record;
}

int series(const SeriesArguments& arguments) {
  if (!arguments.at_tau.empty() && !arguments.at_w.empty()) {
    throw InputError("give --at-tau or --at-w, not both");
  }
  if (arguments.at_tau.empty() && arguments.at_w.empty()) {
    if (arguments.task.empty()) {
      throw InputError("TASK is required, unless --at-tau or --at-w puts all tasks on one grid");
    }
    table::write_series_csv(std::cout, find_task(arguments).result.series);
    return success;
  }
  GridPrinter printer(arguments);
  if (arguments.task.empty()) {
    store::read_results(
        arguments.source, store::Detail::everything,
        [&](const store::Record& record) { printer.print(record); }, notify);
  } else {
    printer.print(find_task(arguments));
  }
  printer.finish();
  return success;
}

}  // namespace

void add_series(CommandLine& line) {
  const auto a = std::make_shared<SeriesArguments>();
  Options options = line.add_command(
      "series", "Print one task's time series as CSV, or all of them on a common grid",
      "adsweep series results/table1 23", [a] { return series(*a); });
  add_source(options, a->source);
  options.positional("TASK", a->task,
                     "Its name or id, or a label such as 'step[a=0.5]' (default on a grid: all)",
                     false);
  options.read("--at-tau", "LIST", "Interpolate to these times: 0.5,1,2 or FROM:TO:COUNT",
               [a](const std::string& text) { a->at_tau = parse_list(text); });
  options.read("--at-w", "LIST", "Interpolate to the last passage through each of these w",
               [a](const std::string& text) { a->at_w = parse_list(text); });
}

}  // namespace adsweep::cli
