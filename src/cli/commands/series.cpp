#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <set>

#include "adsweep/base/text.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/hydro/second_order.hpp"
#include "adsweep/store/results.hpp"
#include "adsweep/table/row_writer.hpp"
#include "cli/analysis.hpp"
#include "cli/commands.hpp"
#include "cli/lists.hpp"
#include "cli/probe_lines.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

struct SeriesArguments {
  std::string source, task;
  std::vector<double> at_tau, at_w;
  std::optional<hydro::Match> match;
  std::optional<hydro::Model> model;
  double from_w = missing;
  bool probes = false;
  table::Format format = table::Format::csv;
};

/// Prints series as one table, at their own times or at common points.
class SeriesPrinter {
 public:
  explicit SeriesPrinter(const SeriesArguments& arguments)
      : arguments_(arguments),
        by_w_(!arguments.at_w.empty()),
        names_tasks_(arguments.task.empty()) {
    if (arguments.match) matcher_.emplace(*arguments.match);
  }

  void print(const store::Record& record) {
    start();
    // The members of a family share one warning, and find_task gives that of a single task.
    if (names_tasks_ && !record.warning.empty() && warnings_.insert(record.warning).second) {
      notify(fmt::format("warning: profile '{}': {}", printable(record.name), record.warning));
    }
    std::vector<table::Cell> task;
    if (names_tasks_) {
      task = {sweep::to_string(record.id), record.name,
              std::string(name_of(record.result.row.status()))};
    }
    const std::vector<hydro::Passage> points = points_of(record.result.series);
    const Estimate unit = matcher_ ? matcher_->unit_in_fm(record) : Estimate{};
    const std::vector<double> model = model_at(points, record.result.series);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto& [sample, tau_err] = points[i];
      std::vector<table::Cell> cells = task;
      const auto add = [&](auto... values) { (cells.emplace_back(values), ...); };
      for (const auto& column : hydro::sample_columns) add(sample.*column.member);
      if (by_w_) add(tau_err);
      if (matcher_) {
        const Estimate time = hydro::time_in_fm({sample.tau, by_w_ ? tau_err : 0}, unit);
        const Estimate temperature = hydro::temperature_in_MeV(temperature_of(sample), unit);
        add(time.value, time.error, temperature.value, temperature.error);
      }
      if (arguments_.model) add(model[i]);
      writer_->write(cells);
      ++printed_;
      if (std::isnan(sample.eps)) ++outside_;
    }
  }

  void finish() {
    start();
    writer_->finish();
    if (matcher_) matcher_->finish();
    if (without_model_ > 0) {
      notify(
          fmt::format("{} series never pass through w = {:g}, so their anisotropy_model is empty",
                      without_model_, arguments_.from_w));
    }
    if (outside_ == 0) return;
    notify(
        fmt::format("{} of {} points lie outside their series, and are empty; the setting until_w "
                    "makes a series longer",
                    outside_, printed_));
  }

 private:
  /// The header waits for the first task, so that a folder that cannot be read prints nothing.
  void start() {
    if (writer_) return;
    std::vector<std::string> names;
    if (names_tasks_) names = {"id", "name", "status"};
    for (const auto& column : hydro::sample_columns) names.emplace_back(column.name);
    if (by_w_) names.emplace_back("tau_err");
    if (matcher_) names.insert(names.end(), {"tau_fm", "tau_fm_err", "T_MeV", "T_MeV_err"});
    if (arguments_.model) names.emplace_back("anisotropy_model");
    writer_.emplace(std::cout, arguments_.format, names);
  }

  [[nodiscard]] std::vector<hydro::Passage> points_of(const hydro::TimeSeries& series) const {
    std::vector<hydro::Passage> points;
    const hydro::Interpolator between(series);
    for (const double w : arguments_.at_w) points.push_back(between.at_w(w));
    for (const double tau : arguments_.at_tau) points.push_back({between.at_tau(tau)});
    if (!points.empty()) return points;
    for (const hydro::Sample& sample : series) points.push_back({sample});
    return points;
  }

  std::vector<double> model_at(const std::vector<hydro::Passage>& points,
                               const hydro::TimeSeries& series) {
    if (!arguments_.model) return {};
    const hydro::Sample start = hydro::Interpolator(series).at_w(arguments_.from_w).sample;
    if (std::isnan(start.anisotropy)) ++without_model_;
    std::vector<double> w(points.size());
    // w may have been above its starting value at earlier times too.
    std::ranges::transform(points, w.begin(), [&](const hydro::Passage& point) {
      return point.sample.tau < start.tau ? missing : point.sample.w;
    });
    return second_order(*arguments_.model, arguments_.from_w, start.anisotropy, w);
  }

  const SeriesArguments& arguments_;
  bool by_w_, names_tasks_;
  std::optional<Matcher> matcher_;
  std::optional<table::RowWriter> writer_;
  std::set<std::string> warnings_;
  std::size_t printed_ = 0, outside_ = 0, without_model_ = 0;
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

/// Shows the task that is named, or else every task. Returns false if some could not be read.
bool visit_tasks(const SeriesArguments& arguments,
                 const std::function<void(const store::Record&)>& visit) {
  if (arguments.task.empty()) {
    return store::read_results(arguments.source, store::Detail::everything, visit, notify);
  }
  visit(find_task(arguments));
  return true;
}

int print_probes(const SeriesArguments& arguments) {
  if (!arguments.at_tau.empty() || !arguments.at_w.empty() || arguments.match || arguments.model ||
      !std::isnan(arguments.from_w)) {
    throw InputError("--probes prints the stored points, and takes no option but --format");
  }
  ProbeLines lines(arguments.format, {"id", "name"});
  const bool whole = visit_tasks(arguments, [&](const store::Record& record) {
    for (const probes::Point& point : record.result.probes) {
      lines.print(point, {sweep::to_string(record.id), record.name});
    }
  });
  if (whole && lines.size() == 0) {
    throw InputError("no task has probes; give the sweep file the key 'probes', and run it");
  }
  lines.finish();
  return whole ? success : system_failure;
}

int series(const SeriesArguments& arguments) {
  if (arguments.probes) return print_probes(arguments);
  if (!arguments.at_tau.empty() && !arguments.at_w.empty()) {
    throw InputError("give --at-tau or --at-w, not both");
  }
  if (arguments.at_tau.empty() && arguments.at_w.empty() && arguments.task.empty()) {
    throw InputError("TASK is required, unless --at-tau or --at-w puts all tasks on one grid");
  }
  if (arguments.model.has_value() == std::isnan(arguments.from_w)) {
    throw InputError("--model and --from-w go together, as in --model brsss --from-w 0.5");
  }
  SeriesPrinter printer(arguments);
  const bool whole =
      visit_tasks(arguments, [&](const store::Record& record) { printer.print(record); });
  printer.finish();
  return whole ? success : system_failure;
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
  options.read("--format", "FORMAT", "One of csv, mathematica", [a](const std::string& text) {
    const bool is_csv = lowercase(text) == "csv";
    if (!is_csv && lowercase(text) != "mathematica") {
      throw InputError(fmt::format("'{}' is not one of csv, mathematica", printable(text)));
    }
    a->format = is_csv ? table::Format::csv : table::Format::mathematica;
  });
  options.flag("--probes", a->probes, "Print the points of the sweep's probes, of TASK or of all");
  add_match(options, a->match);
  options.read("--model", "M", "Add the anisotropy of second-order hydrodynamics: brsss or mis",
               [a](const std::string& text) { a->model = hydro::parse_model(text); });
  options.number("--from-w", a->from_w, "The w at which the model starts from the state");
}

}  // namespace adsweep::cli
