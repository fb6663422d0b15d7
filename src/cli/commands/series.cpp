#include <fmt/format.h>
#include <iostream>

#include "adsweep/store/results.hpp"
#include "cli/commands.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

int series(const Path& source, const std::string& task) {
  const store::Record record = store::find_result(source, task, notify);
  const tuning::Row& row = record.result.row;
  if (row.status() != tuning::Status::ok)
    notify(fmt::format("this task is {}: {}", name_of(row.status()), row.message));
  store::write_series_csv(std::cout, record.result.series);
  return success;
}

}  // namespace

void add_series(CommandLine& line) {
  struct Arguments {
    std::string source, task;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command("series", "Print one task's time series as CSV",
                                     "adsweep series results/table1 23",
                                     [a] { return series(a->source, a->task); });
  add_source(options, a->source);
  options.positional("TASK", a->task, "Its name or id, or a label such as 'step[a=0.5]'");
}

}  // namespace adsweep::cli
