#include <fmt/format.h>
#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/profile/early_series.hpp"
#include "cli/commands.hpp"
#include "cli/profile_arguments.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

using Json = nlohmann::ordered_json;

int early(const ProfileArguments& arguments, int terms, store::Format format) {
  const profile::Definition definition = read_profile(arguments);
  const profile::EarlySeries series = profile::early_series(definition, terms);
  if (format == store::Format::json) {
    std::cout << Json{{"profile", to_string(definition)},
                      {"coefficients", series.coefficients},
                      {"radius", series.radius}}
                     .dump(2)
              << '\n';
    return success;
  }
  std::cout << fmt::format(
      "eps(tau)/eps(0) = sum of e[k] (gamma tau^2)^k, with a radius of convergence of about tau = "
      "{}\n\n"
      "  k  e[k]\n",
      or_dash(series.radius, 3));
  for (int k = 0; k < terms; ++k)
    std::cout << fmt::format("{:3} {: .15g}\n", k, series.coefficients[k]);
  return success;
}

}  // namespace

void add_early(CommandLine& line) {
  struct Arguments {
    ProfileArguments profile;
    int terms = 40;
    store::Format format = store::Format::text;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command(
      "early", "Print the early-time series of eps, and its radius of convergence",
      "adsweep early 'cosh(x)' --terms 60", [a] { return early(a->profile, a->terms, a->format); });
  add_profile(options, a->profile);
  options.count("--terms", a->terms, "How many coefficients (default 40)", 1,
                profile::most_early_terms);
  add_format(options, a->format);
}

}  // namespace adsweep::cli
