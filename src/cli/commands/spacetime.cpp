#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/tuning/diagram.hpp"
#include "adsweep/tuning/evolve.hpp"
#include "cli/commands.hpp"
#include "cli/profile_arguments.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

using Json = nlohmann::ordered_json;

Json to_json(const tuning::Curve& curve) { return {{"u", curve.u}, {"t", curve.t}}; }

int spacetime(const ProfileArguments& arguments, const adm::Setup& setup) {
  const profile::Profile profile(read_profile(arguments), setup.u0);
  tuning::check_cutoff(profile, setup.u0, setup.stretch);
  const tuning::Diagram diagram = tuning::draw_diagram(profile, setup);
  Json rays = Json::array();
  for (const tuning::Curve& ray : diagram.outgoing_rays) rays.push_back(to_json(ray));
  std::cout << Json{{"u", diagram.u},
                    {"t", diagram.t},
                    {"tau", diagram.tau},
                    {"curvature", diagram.curvature},
                    {"apparent_horizon", to_json(diagram.apparent_horizon)},
                    {"outgoing_rays", rays},
                    {"shot_back", to_json(diagram.shot_back)},
                    {"ingoing", to_json(diagram.ingoing)},
                    {"a", diagram.a},
                    {"alpha", diagram.alpha},
                    {"b", diagram.b},
                    {"c", diagram.c},
                    {"d", diagram.d}}
                   .dump()
            << '\n';
  return success;
}

}  // namespace

void add_spacetime(CommandLine& line) {
  struct Arguments {
    ProfileArguments profile;
    adm::Setup setup{.intervals = 256, .crowding = 2};
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command(
      "spacetime", "Print the metric, curvature, horizon and rays of one ADM run as JSON",
      "adsweep spacetime 'cosh(x)' --u0 0.24", [a] { return spacetime(a->profile, a->setup); });
  add_profile(options, a->profile);
  options.number("--u0", a->setup.u0, "The cutoff").required();
  add_lapse(options, [a](auto lapse) { a->setup.lapse = tuning::resolve(lapse); });
  options.read("--points", "N", "Grid points (default 257)", [a](const std::string& text) {
    a->setup.intervals = static_cast<int>(number_in(text, 16, 16385, true)) - 1;
  });
  options.number("--crowding", a->setup.crowding,
                 "How closely the grid crowds at the cutoff (default 2)", 0.1, 20);
  options.number("--stretch", a->setup.stretch, "The paper's C (default 0)", -100, 100);
}

}  // namespace adsweep::cli
