#include <fmt/format.h>
#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/dispatch/duration.hpp"
#include "cli/commands.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

using Json = nlohmann::ordered_json;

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
      {"failures", Json::array()},
      {"unchecked", status.unchecked},
      {"damage", status.damage},
      {"lost", !status.loss.empty()}};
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
  if (status.unchecked > 0) {
    std::cout << fmt::format(
        "{} profile{} no cross-check between the two methods: checked_until_tau is empty\n",
        status.unchecked, status.unchecked == 1 ? " has" : "s have");
  }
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

int status(const Path& source, table::Format format) {
  const dispatch::FolderStatus found = dispatch::read_status(source);
  (format == table::Format::json ? print_status_json : print_status_text)(found);
  for (const std::string& message : found.damage) notify(message);
  if (!found.loss.empty()) throw SystemError(found.loss);
  return success;
}

}  // namespace

void add_status(CommandLine& line) {
  struct Arguments {
    std::string source;
    table::Format format = table::Format::text;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command(
      "status", "Count the tasks done, failed and left; safe during a run",
      "adsweep status results/table1", [a] { return status(a->source, a->format); });
  add_source(options, a->source);
  add_format(options, a->format);
}

}  // namespace adsweep::cli
