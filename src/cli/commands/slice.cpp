#include "adsweep/tuning/slice.hpp"

#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/fit.hpp"
#include "cli/commands.hpp"
#include "cli/profile_arguments.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

struct SliceArguments {
  ProfileArguments profile;
  tuning::Options options;
  double tau0 = missing;
  bool as_table = false;
  int points = 0;  ///< of the table, if given
};

void print_slice(const tuning::Slice& slice, const SliceArguments& arguments) {
  if (!arguments.as_table) {
    std::cout << nlohmann::ordered_json{{"b", slice.formula()},
                                        {"tau0", slice.tau0},
                                        {"eps0", slice.eps0},
                                        {"input_error", slice.accuracy.error}}
                     .dump()
              << '\n';
    return;
  }
  std::cout << "z,b\n";
  for (const double z :
       slice.places(arguments.points > 0 ? arguments.points : tuning::usual_slice_points)) {
    std::cout << fmt::format("{},{}\n", z, slice.b(z));
  }
}

int slice(const SliceArguments& arguments) {
  if (arguments.points > 0 && !arguments.as_table) throw InputError("--points needs --format csv");
  const profile::Definition definition = read_profile(arguments.profile);
  check_lapse(definition, arguments.options.lapse);
  const tuning::Slice slice =
      definition.kind == profile::Kind::b
          ? tuning::slice(profile::RayState(definition), arguments.tau0, arguments.options)
          : tuning::slice(profile::Profile(definition), arguments.tau0, arguments.options);
  if (slice.accuracy.has_values()) {
    print_slice(slice, arguments);
    notify(
        fmt::format("at tau0 = {}, eps0 = {}; b holds up to z = {:.6g}, and the apparent horizon "
                    "is at z = {:.6g}",
                    slice.tau0, slice.eps0, slice.end, slice.horizon));
  }
  return report_accuracy(slice.accuracy);
}

}  // namespace

void add_slice(CommandLine& line) {
  const auto a = std::make_shared<SliceArguments>();
  Options options = line.add_command(
      "slice", "Print a state on a later ingoing ray, as a profile for a sweep file",
      "adsweep slice 'cosh(x)' --tau0 0.3 --tolerance 1e-8", [a] { return slice(*a); });
  add_profile(options, a->profile);
  options.number("--tau0", a->tau0, "The proper time at which the ray leaves the boundary")
      .required();
  add_ray_state(options, a->profile, "--from-tau0");
  options.read("--format", "FORMAT", "One of json, csv", [a](const std::string& text) {
    a->as_table = lowercase(text) == "csv";
    if (!a->as_table && lowercase(text) != "json") {
      throw InputError(fmt::format("'{}' is not one of json, csv", printable(text)));
    }
  });
  options.count("--points", a->points,
                fmt::format("The values of z in the table of --format csv (default {})",
                            tuning::usual_slice_points),
                2, static_cast<int>(profile::most_fitted_points));
  add_lapse(options, [a](auto lapse) { a->options.lapse = lapse; });
  add_bulk_settings(options, a->options.settings);
}

}  // namespace adsweep::cli
