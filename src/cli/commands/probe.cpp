#include "adsweep/tuning/probe.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "cli/commands.hpp"
#include "cli/lists.hpp"
#include "cli/probe_lines.hpp"
#include "cli/profile_arguments.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

struct ProbeArguments {
  ProfileArguments profile;
  tuning::Options options;
  std::vector<probes::Kind> kinds;
  std::vector<double> lengths, times;
};

int probe(const ProbeArguments& arguments) {
  std::vector<probes::Request> requests;
  for (const probes::Kind kind : arguments.kinds) {
    requests.push_back({kind, arguments.lengths, arguments.times});
  }
  probes::check(requests);
  const profile::Definition definition = read_profile(arguments.profile);
  check_lapse(definition, arguments.options.lapse);
  const tuning::Probed probed =
      definition.kind == profile::Kind::b
          ? tuning::probe(profile::RayState(definition), requests, arguments.options)
          : tuning::probe(profile::Profile(definition), requests, arguments.options);

  ProbeLines lines(table::Format::csv);
  for (const probes::Point& point : probed.points) lines.print(point);
  lines.finish();
  const bool all_ok = lines.are_all_ok();
  if (all_ok || probed.accuracy.status() != tuning::Status::ok) report_accuracy(probed.accuracy);
  return all_ok ? success : not_all_ok;
}

}  // namespace

void add_probe(CommandLine& line) {
  const auto a = std::make_shared<ProbeArguments>();
  Options options = line.add_command(
      "probe", "Print two-point functions, Wilson loops or entanglement entropy as CSV",
      "adsweep probe 'cosh(x)' --kind strip --length 0.3,1 --tau 1:3:21",
      [a] { return probe(*a); });
  add_profile(options, a->profile);
  add_ray_state(options, a->profile);
  std::vector<std::string> kinds(probes::kind_infos.size());
  std::ranges::transform(probes::kind_infos, kinds.begin(), &probes::KindInfo::name);
  options
      .read("--kind", "K", "One or more of " + join(kinds, ", ") + ", separated by commas",
            [a](const std::string& text) {
              for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
                end = text.find(',', start);
                a->kinds.push_back(probes::parse_kind(trim(text.substr(start, end - start))));
              }
            })
      .required();
  const auto add_list = [&](const std::string& name, std::vector<double>& list, const char* help) {
    options
        .read("--" + name, "LIST", help,
              [name, &list](const std::string& text) {
                if (const auto number = parse_number(text)) probes::check(name, {*number});
                list = parse_list(text);
                probes::check(name, list);
              })
        .required();
  };
  add_list("length", a->lengths, "The distances between the ends; for K_y, their rapidities apart");
  add_list("tau", a->times, "The times of the ends: 0.5,1,2 or FROM:TO:COUNT");
  add_lapse(options, [a](auto lapse) { a->options.lapse = lapse; });
  const auto* info =
      std::ranges::find(tuning::setting_infos, "tolerance", &tuning::SettingInfo::key);
  options.number("--tolerance", a->options.settings.tolerance,
                 fmt::format("The relative error that each excess must reach (default {:g})",
                             a->options.settings.tolerance),
                 info->least, info->most);
  add_settings(options, a->options.settings);
}

}  // namespace adsweep::cli
