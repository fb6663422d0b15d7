#include <fmt/format.h>
#include <iostream>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/chebyshev.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "cli/commands.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

/// Why a member of a family is not admissible, or "".
std::string refusal(const sweep::Task& task) {
  constexpr int quick_order = 4;
  try {
    check_admissible(task.profile, quick_order);
    return "";
  } catch (const profile::FormulaError& error) {
    return error.cause();
  }
}

std::string describe(const profile::Definition& definition) {
  std::string formula = profile::abridge(to_string(definition));
  if (definition.kind == profile::Kind::b) {
    formula += fmt::format(", tau0 = {}, eps0 = {}", definition.tau0, definition.eps0);
  }
  if (definition.input_error > 0)
    formula += fmt::format(", input_error = {}", definition.input_error);
  return formula;
}

int check(const Path& sweep_file, store::Format format) {
  const auto [sweep, notices] =
      sweep::parse_sweep(read_input(sweep_file, sweep::largest_sweep_file), sweep_file);
  for (const std::string& notice : notices) notify(notice);
  const bool json = format == store::Format::json;
  const std::vector<sweep::TaskId> ids = sweep.ids();
  std::size_t invalid = 0;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const sweep::Task task = sweep.task(i);
    const store::Record record = store::make_record(ids[i], task);
    const std::string why = refusal(task);
    invalid += why.empty() ? 0 : 1;
    if (json) {
      std::cout << (i == 0 ? "[\n" : ",\n") << task_json(record, why);
    } else {
      std::cout << fmt::format("{}  {}  {}{}{}\n", sweep::to_string(ids[i]),
                               printable(label(record)), describe(task.profile),
                               why.empty() ? "" : "  invalid: ", why);
    }
  }
  std::cout << (json ? "\n]\n" : "") << std::flush;
  notify(fmt::format("{} task{} at tolerance {:g}{}", ids.size(), ids.size() > 1 ? "s" : "",
                     sweep.settings().tolerance,
                     invalid > 0
                         ? fmt::format("; {} are invalid, and will be rows of that status", invalid)
                         : ""));
  return success;
}

}  // namespace

void add_check(CommandLine& line) {
  struct Arguments {
    std::string sweep_file;
    store::Format format = store::Format::text;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command(
      "check", "Validate a sweep file and list its tasks; run nothing",
      "adsweep check sweeps/table1.json", [a] { return check(a->sweep_file, a->format); });
  options.positional("SWEEP", a->sweep_file, "The sweep file");
  add_format(options, a->format);
}

}  // namespace adsweep::cli
