#include <fmt/format.h>

#include "adsweep/base/text.hpp"
#include "adsweep/store/metric_file.hpp"
#include "cli/commands.hpp"
#include "cli/profile_arguments.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

struct MetricArguments {
  ProfileArguments profile;
  tuning::Options options;
  tuning::MetricGrid grid;
  Path file;
};

int metric(const MetricArguments& arguments) {
  const profile::Definition definition = read_profile(arguments.profile);
  check_lapse(definition, arguments.options.lapse);
  store::check_metric_path(arguments.file);
  const tuning::Metric metric =
      definition.kind == profile::Kind::b
          ? tuning::metric(profile::RayState(definition), arguments.grid, arguments.options)
          : tuning::metric(profile::Profile(definition), arguments.grid, arguments.options);
  if (metric.accuracy.has_values()) {
    store::write_metric(arguments.file, metric, definition, arguments.options);
    notify(
        fmt::format("wrote {}: {} rays from tau = {:g} to {:g}, at {} places from z = {:g} to {:g}",
                    printable(arguments.file.string()), metric.tau.size(), metric.tau.front(),
                    metric.tau.back(), metric.z.size(), metric.z.front(), metric.z.back()));
  }
  return report_accuracy(metric.accuracy);
}

}  // namespace

void add_metric(CommandLine& line) {
  const auto a = std::make_shared<MetricArguments>();
  Options options = line.add_command(
      "metric", "Write the bulk metric and its horizons to HDF5, on a grid of tau and z",
      "adsweep metric 'cosh(x)' -o cosh.h5 --tau-min 0.2 --tau-max 3", [a] { return metric(*a); });
  add_profile(options, a->profile);
  add_ray_state(options, a->profile);
  options
      .read("-o,--output", "FILE", "The HDF5 file; one that exists is replaced",
            [a](const std::string& text) { a->file = text; })
      .required();
  tuning::MetricGrid& grid = a->grid;
  options.number(
      "--tau-min", grid.tau_min,
      "The first ray (default: sqrt(u0_fg)/10, or the state's own; an earlier one costs more)");
  options.number("--tau-max", grid.tau_max,
                 "The last ray (default: the end of the series, which --until-w moves)");
  options.number("--z-min", grid.z_min, "The least z (default: one step from the boundary)", 0);
  options.number("--z-max", grid.z_max,
                 "The greatest z (default: just past the deepest apparent horizon)");
  options.number(
      "--depth", grid.depth,
      "How far behind the apparent horizon to keep the bulk, as a share of its depth (default 0)",
      0, 1);
  constexpr int most_points = 2'000'000;
  options.count("--tau-points", grid.tau_points,
                fmt::format("The number of rays (default {})", grid.tau_points), 2, most_points);
  options.count("--z-points", grid.z_points,
                fmt::format("The number of places on each (default {})", grid.z_points), 2,
                most_points);
  add_lapse(options, [a](auto lapse) { a->options.lapse = lapse; });
  add_bulk_settings(options, a->options.settings);
}

}  // namespace adsweep::cli
