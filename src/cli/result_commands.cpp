#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/duration.hpp"
#include "commands.hpp"
#include "console.hpp"

namespace adsweep::cli {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t largest_reference = std::size_t{256} << 20U;

void print_status_json(const dispatch::FolderStatus& status) {
  const dispatch::Progress& progress = status.progress;
  Json json{
      {"total", progress.total},
      {"done", progress.done},
      {"failed", progress.failed},
      {"left", progress.total - progress.done},
      {"seconds_left", progress.seconds_left},
      {"running", status.writer.has_value()},
      {"writer", status.writer ? Json(*status.writer) : Json()},
      {"job", status.job ? Json{{"id", status.job->id}, {"state", status.job->state}} : Json()},
      {"merged", status.merged},
      {"statuses", Json::object()},
      {"failures", Json::array()}};
  for (std::size_t i = 0; i < status.causes.size(); ++i) {
    const auto& [count, example] = status.causes[i];
    const tuning::CauseInfo& info = tuning::cause_infos[i];
    const std::string name(name_of(info.status));
    json["statuses"][name] = json["statuses"].value(name, std::size_t{0}) + count;
    if (count == 0 || info.status == tuning::Status::ok) continue;
    json["failures"].push_back({{"status", name},
                                {"cause", info.name},
                                {"summary", info.summary},
                                {"count", count},
                                {"example", sweep::to_string(example)}});
  }
  std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

void print_status_text(const dispatch::FolderStatus& status) {
  const dispatch::Progress& progress = status.progress;
  const std::size_t left = progress.total - progress.done;
  std::cout << fmt::format("{} task{}: {} done ({} ok, {} failed), {} left\n", progress.total,
                           progress.total == 1 ? "" : "s", progress.done,
                           progress.done - progress.failed, progress.failed, left);
  for (std::size_t i = 1; i < status.causes.size(); ++i) {
    const auto& [count, example] = status.causes[i];
    if (count == 0) continue;
    std::cout << fmt::format("{:>8} {}: {} (such as {})\n", count,
                             name_of(tuning::cause_infos[i].status), tuning::cause_infos[i].summary,
                             sweep::to_string(example));
  }
  if (progress.failed > 0)
    std::cout << "'adsweep table' with --where 'status!=ok' gives each one's message\n";
  if (status.job) std::cout << fmt::format("SLURM job {}: {}\n", status.job->id, status.job->state);
  if (status.writer) std::cout << fmt::format("running: {}\n", *status.writer);
  if (left > 0) {
    const bool live = status.writer || (status.job && status.job->may_be_live());
    std::cout << fmt::format("time to go: {}{}\n",
                             dispatch::describe_duration(progress.seconds_left),
                             live ? "" : "; nothing is running, so run or submit the sweep again");
  } else if (!status.writer && !status.merged) {
    std::cout << "results.h5 is missing or out of date; 'adsweep merge' writes it\n";
  }
}

/// The rows of all sources. A task that several hold is shown once, from one where it is ok.
std::vector<store::Record> gather_rows(const TableArguments& arguments) {
  const bool reanalysing = arguments.criterion != hydro::Criterion{};
  std::vector<store::Record> rows;
  std::unordered_map<sweep::TaskId, std::size_t> places;
  const auto add = [&](store::Record record) {
    if (reanalysing) {
      record.result = {
          reanalyse(record.result, record.settings.tolerance, arguments.criterion), {}, {}, {}, {}};
    }
    const auto [place, is_new] = places.emplace(record.id, rows.size());
    if (is_new || rows[place->second].name != record.name) {
      rows.push_back(std::move(record));
    } else if (rows[place->second].result.row.status() != tuning::Status::ok) {
      rows[place->second] = std::move(record);
    }
  };
  for (const std::string& source : arguments.sources) {
    store::read_results(source, reanalysing ? store::Detail::everything : store::Detail::row, add,
                        notify);
  }
  if (reanalysing) {
    notify(fmt::format(
        "thermalization is recomputed for the threshold {:g} and hydrodynamics of order {}",
        arguments.criterion.threshold, arguments.criterion.order));
  }
  return rows;
}

}  // namespace

int status(const Path& source, store::Format format) {
  (format == store::Format::json ? print_status_json
                                 : print_status_text)(dispatch::read_status(source));
  return success;
}

int table(const TableArguments& arguments, store::Format format, int digits) {
  std::vector<store::ReferenceRow> references;
  if (!arguments.reference.empty()) {
    references = store::parse_reference(read_input(arguments.reference, largest_reference),
                                        arguments.reference, notify);
  }
  store::Table table{.rows = gather_rows(arguments), .digits = digits};
  // Before any row is dropped, since a parameter is a column only while a row has it.
  if (!arguments.columns.empty()) table.columns = named_columns(table.rows, arguments.columns);
  if (!arguments.sort_keys.empty()) sort_rows(table.rows, arguments.sort_keys);
  select_rows(table.rows, arguments.conditions);
  if (!references.empty())
    table.comparison = compare(table.rows, references, arguments.reference_tolerance, notify);
  write_table(std::cout, table, format);
  return success;
}

int series(const Path& source, const std::string& task) {
  const store::Record record = store::find_result(source, task, notify);
  const tuning::Row& row = record.result.row;
  if (row.status() != tuning::Status::ok)
    notify(fmt::format("this task is {}: {}", name_of(row.status()), row.message));
  store::write_series_csv(std::cout, record.result.series);
  return success;
}

}  // namespace adsweep::cli
