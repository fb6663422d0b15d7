#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/table/points.hpp"
#include "cli/commands.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

using profile::Kind;

struct FitArguments {
  std::string file;
  std::vector<std::string> columns;
  store::Format format = store::Format::text;
};

int fit(const FitArguments& arguments) {
  const table::Points table =
      table::parse_points(read_input(arguments.file, table::largest_table_of_points),
                          arguments.file, arguments.columns);
  for (const std::string& notice : table.notices) notify(notice);
  const auto [fit, remarks] = table::fit_points(table, arguments.file);
  for (const std::string& remark : remarks) notify(remark);
  if (arguments.format != store::Format::json) {
    std::cout << fit.formula << '\n';
    return success;
  }
  std::cout << nlohmann::ordered_json{{"formula", fit.formula},
                                      {"variable", table.kind == Kind::b ? "z" : "x"},
                                      {"range", {0, fit.end}},
                                      {"points", table.points.size()},
                                      {"terms", fit.terms},
                                      {"rms_misfit", fit.rms_misfit},
                                      {"largest_misfit", fit.largest_misfit},
                                      {"uncertainty", fit.uncertainty},
                                      {"noise", fit.misfit_is_noise ? fit.scatter : missing},
                                      {"noise_is_relative", fit.scatter_is_relative},
                                      {"outliers", fit.outliers},
                                      {"input_error", fit.input_error},
                                      {"profile",
                                       {{table.kind == Kind::b ? "b" : "c0", fit.formula},
                                        {"input_error", fit.input_error}}}}
                   .dump(2)
            << '\n';
  return success;
}

}  // namespace

void add_fit(CommandLine& line) {
  const auto a = std::make_shared<FitArguments>();
  Options options =
      line.add_command("fit", "Turn a table of C0, or of b, into a formula that tune takes",
                       "adsweep tune \"$(adsweep fit profile.csv)\"", [a] { return fit(*a); });
  options.positional("FILE", a->file, "A table with the columns x or u, and c0; or z and b");
  options
      .list("--columns", a->columns, "NAMES",
            "The names of the columns in order, in place of a header, such as x,c0")
      .comma_separated();
  add_format(options, a->format);
}

}  // namespace adsweep::cli
