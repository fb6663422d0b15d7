#include <fmt/format.h>
#include <iostream>

#include "adsweep/tuning/evolve.hpp"
#include "cli/commands.hpp"
#include "cli/profile_arguments.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

int evolve(const ProfileArguments& arguments, const tuning::EvolveOptions& options) {
  const tuning::Evolved evolved =
      tuning::evolve(profile::Profile(read_profile(arguments), options.u0), options);
  store::write_series_csv(std::cout, evolved.series);
  if (evolved.series.empty()) {
    notify(
        fmt::format("nothing can be trusted to {:g}: {}. Try more points, or a larger --tolerance",
                    options.settings.tolerance, evolved.ending));
  } else {
    notify(fmt::format("on {} points the series is trusted up to {}: {}", evolved.trial.points,
                       tuning::describe_time(evolved.series.back()), evolved.ending));
  }
  return evolved.series.empty() ? not_all_ok : success;
}

}  // namespace

void add_evolve(CommandLine& line) {
  struct Arguments {
    ProfileArguments profile;
    tuning::EvolveOptions evolve;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command(
      "evolve", "Run one evolution as given, and print its trusted time series as CSV",
      "adsweep evolve 'cosh(x)' --u0 0.19863 --until-w 1",
      [a] { return evolve(a->profile, a->evolve); });
  add_profile(options, a->profile);
  options.number("--u0", a->evolve.u0, "The cutoff, in the profile's own u even when stretched")
      .required();
  add_lapse(options, [a](auto lapse) { a->evolve.lapse = tuning::resolve(lapse); });
  options.count("--points", a->evolve.points, "Grid points (default: as many as it takes)", 16,
                16385);
  options.number("--until-tau", a->evolve.until_tau, "End at exactly this proper time");
  options.number("--until-w", a->evolve.until_w, "End once w = tau T has reached this");
  add_settings(options, a->evolve.settings);
}

}  // namespace adsweep::cli
