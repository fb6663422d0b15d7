#include "adsweep/profile/fit.hpp"

#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/profile.hpp"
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

void describe_fit(const profile::Fit& fit, const table::Points& table) {
  const bool on_ray = table.kind == Kind::b;
  const char variable = on_ray ? 'z' : 'x';
  notify(fmt::format(
      "fitted {} points of {} with {} term{}; the formula holds in the range 0 <= {} <= {:.6g}{}",
      table.points.size(), on_ray ? "b" : "C0", fit.terms, fit.terms > 1 ? "s" : "", variable,
      fit.end, on_ray ? "" : fmt::format(" (u <= {:.6g})", fit.end / gamma_scale)));
  notify(fmt::format("the misfit is {:.1e} rms, and at most {:.1e}, at {} = {:.6g}", fit.rms_misfit,
                     fit.largest_misfit, variable, fit.largest_at));
  // The uncertainty is the difference between the two best fits. Noise alone keeps it below the
  // largest misfit, so this many times the misfit shows that the points are too far apart.
  constexpr double too_coarse = 30;
  // An uncertainty below this changes a row by about 1e-7 at most, and gets no warning.
  constexpr double harmless = 1e-8;
  const bool wants_points = fit.uncertainty > std::max(too_coarse * fit.largest_misfit, harmless);
  notify(fmt::format(
      "{}between the points the formula is uncertain by about {:.0e}, most at {} = {:.3g}{}",
      wants_points ? "warning: " : "", fit.uncertainty, variable, fit.least_certain_at,
      wants_points ? "; more points there would help" : ""));
  if (fit.misfit_is_noise) {
    notify(
        fmt::format("the table's noise is about {:.1e}{}, and is not fitted. The errors of a row "
                    "do not include it",
                    fit.scatter, fit.scatter_is_relative ? " of its values" : ""));
  } else {
    notify(
        "warning: the misfit is not noise. The table has a kink, or a feature that its points do "
        "not resolve");
  }
  if (!fit.outliers.empty()) {
    notify(fmt::format(
        "warning: the point at {} = {:.6g}{} lies far from the curve of the others; check it",
        variable, fit.outliers[0],
        fit.outliers.size() > 1 ? fmt::format(", like {} more,", fit.outliers.size() - 1) : ""));
  }
  if (on_ray) return;
  const std::string rescaling =
      describe_rescaling(boundary_series(profile::define(fit.formula), 2));
  if (!rescaling.empty()) {
    notify(rescaling + ". If that is not meant, check whether the column is x or u");
  } else {
    notify(fmt::format("the x^2 coefficient is held at 1/2; the table alone gives {:.8g} +- {:.0e}",
                       fit.quadratic.value, fit.quadratic.error));
  }
}

int fit(const FitArguments& arguments) {
  const table::Points table =
      table::parse_points(read_input(arguments.file, table::largest_table_of_points),
                          arguments.file, arguments.columns);
  for (const std::string& notice : table.notices) notify(notice);
  profile::Fit fit;
  try {
    fit = profile::fit(table.points, table.kind);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(arguments.file), error.what()));
  }
  describe_fit(fit, table);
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
                                      {"outliers", fit.outliers}}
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
            "The names of all the columns in order, in place of a header, such as x,c0")
      .comma_separated();
  add_format(options, a->format);
}

}  // namespace adsweep::cli
