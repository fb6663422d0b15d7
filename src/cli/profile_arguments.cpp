#include "profile_arguments.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "console.hpp"

namespace adsweep::cli {

void add_profile(Options& options, ProfileArguments& arguments) {
  options.positional("PROFILE", arguments.formula,
                     "C0 as a formula in x = gamma u, such as 'cosh(x)'");
  options.flag("--v-plus", arguments.v_plus, "The formula is the paper's v_plus, not C0");
  options.list("--param", arguments.parameters, "NAME=X",
               "A value for a name in the formula; may be repeated");
}

void add_ray_state(Options& options, ProfileArguments& arguments) {
  options.number("--tau0", arguments.tau0,
                 "For a state on an ingoing ray, 'b = FORMULA' in z: the ray's proper time");
  options.number("--eps0", arguments.eps0, "For a state on a ray: the energy density at tau0");
}

profile::Definition read_profile(const ProfileArguments& arguments) {
  if (arguments.formula.ends_with(".json")) {
    throw InputError("this command takes one formula; a sweep file is for 'adsweep run'");
  }
  std::vector<std::string> names;
  std::vector<double> values;
  for (const std::string& assignment : arguments.parameters) {
    const auto equals = assignment.find('=');
    const std::string name = trim(assignment.substr(0, equals));
    const auto value = parse_number(assignment.substr(equals + 1));
    const auto refuse = [&](std::string_view cause) {
      return InputError(fmt::format("--param '{}': {}", printable(assignment), cause));
    };
    if (equals == std::string::npos || !value)
      throw refuse("write NAME=NUMBER, with a decimal number such as 0.5");
    if (!profile::is_free_name(name) ||
        std::find(names.begin(), names.end(), name) != names.end()) {
      throw refuse(
          "the name must be a word that is not yet in use, as x, u, e and the functions are");
    }
    names.push_back(name);
    values.push_back(*value);
  }
  profile::Definition definition = profile::define(arguments.formula, names, values);
  if (arguments.v_plus &&
      definition.formula->declared.value_or(profile::Kind::v_plus) != profile::Kind::v_plus) {
    throw InputError("the formula's left-hand side contradicts --v-plus");
  }
  if (arguments.v_plus) definition.kind = profile::Kind::v_plus;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!uses_parameter(*definition.formula, i)) {
      throw InputError(fmt::format("the formula does not use the parameter '{}'", names[i]));
    }
  }
  notify(fmt::format("read as {}{}", definition.kind == profile::Kind::c0 ? "C0 = " : "",
                     to_string(definition)));
  if (definition.kind == profile::Kind::b) {
    definition.tau0 = arguments.tau0;
    definition.eps0 = arguments.eps0;
    check_admissible(definition, 2);
    return definition;
  }
  const std::string rescaling = describe_rescaling(boundary_series(definition, 2));
  if (!rescaling.empty()) notify(rescaling);
  return definition;
}

}  // namespace adsweep::cli
