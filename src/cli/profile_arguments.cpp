#include "profile_arguments.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/chebyshev.hpp"
#include "adsweep/profile/ray_formula.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "console.hpp"

namespace adsweep::cli {
namespace {

using profile::Kind;

std::pair<std::vector<std::string>, std::vector<double>> read_parameters(
    const std::vector<std::string>& assignments) {
  std::vector<std::string> names;
  std::vector<double> values;
  for (const std::string& assignment : assignments) {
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
  return {names, values};
}

/// The kind of profile that the flags imply: b with --tau0 or --eps0, v_plus with --v-plus, and
/// else C0.
Kind expected_kind(const ProfileArguments& arguments) {
  const bool on_ray = !std::isnan(arguments.tau0) || !std::isnan(arguments.eps0);
  if (on_ray && arguments.v_plus) {
    throw InputError(fmt::format("--v-plus does not go with {} or --eps0", arguments.tau0_flag));
  }
  return on_ray ? Kind::b : arguments.v_plus ? Kind::v_plus : Kind::c0;
}

/// tau0 or eps0, from its flag or from the parameter of that name.
double ray_value(const std::string& name, const std::string& flag, double given,
                 const profile::Definition& definition) {
  const std::vector<std::string>& names = definition.formula->parameters;
  const auto at = std::find(names.begin(), names.end(), name);
  if (at == names.end()) {
    if (std::isnan(given)) throw InputError("a state on a ray needs " + flag);
    return given;
  }
  const double parameter = definition.parameters[at - names.begin()];
  if (!std::isnan(given) && given != parameter) {
    throw InputError(fmt::format("{} and --param {} must have the same value", flag, name));
  }
  return parameter;
}

}  // namespace

void add_profile(Options& options, ProfileArguments& arguments) {
  options.positional("PROFILE", arguments.formula,
                     "C0 as a formula in x = gamma u, such as 'cosh(x)'");
  options.flag("--v-plus", arguments.v_plus, "The formula is the paper's v_plus, not C0");
  options.list("--param", arguments.parameters, "NAME=X",
               "A value for a name in the formula; may be repeated");
}

void add_ray_state(Options& options, ProfileArguments& arguments, const std::string& tau0_flag) {
  options.number(
      "--input-error", arguments.input_error,
      "The error of ln C0, or of B, in a formula from fit or slice; the errors then allow for it",
      0, infinity);
  arguments.tau0_flag = tau0_flag;
  options.number(tau0_flag, arguments.tau0,
                 "For a state on an ingoing ray, 'b = FORMULA' in z: the ray's proper time");
  options.number("--eps0", arguments.eps0, "For a state on a ray: the energy density at that time");
}

profile::Definition read_profile(const ProfileArguments& arguments) {
  if (arguments.formula.ends_with(".json")) {
    throw InputError("this command takes one formula; a sweep file is for 'adsweep run'");
  }
  const auto [names, values] = read_parameters(arguments.parameters);
  const Kind expected = expected_kind(arguments);
  profile::Definition definition =
      profile::define_with_ray(arguments.formula, names, values, expected,
                               profile::ray_text(arguments.tau0, arguments.eps0));
  if (!std::isnan(arguments.input_error)) definition.input_error = arguments.input_error;
  if (expected != Kind::c0 && definition.kind != expected) {
    throw InputError(arguments.v_plus
                         ? "the formula's left-hand side contradicts --v-plus"
                         : arguments.tau0_flag +
                               " and --eps0 belong to a state on a ray, 'b = FORMULA'");
  }
  const bool on_ray = definition.kind == Kind::b;
  if (on_ray && arguments.tau0_flag.empty()) {
    throw InputError("this command takes a profile C0 or v_plus, not a state on a ray");
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!uses_parameter(*definition.formula, i)) {
      throw InputError(fmt::format("the formula does not use the parameter '{}'", names[i]));
    }
  }
  notify(fmt::format("read as {}{}", definition.kind == Kind::c0 ? "C0 = " : "",
                     profile::abridge(to_string(definition))));
  if (!definition.formula->warning.empty()) notify("warning: " + definition.formula->warning);
  if (on_ray) {
    definition.tau0 = ray_value("tau0", arguments.tau0_flag, arguments.tau0, definition);
    definition.eps0 = ray_value("eps0", "--eps0", arguments.eps0, definition);
    check_admissible(definition, 2);
    return definition;
  }
  const std::string rescaling = describe_rescaling(boundary_series(definition, 2));
  if (!rescaling.empty()) notify(rescaling);
  return definition;
}

void check_lapse(const profile::Definition& definition, std::optional<adm::Lapse> lapse) {
  if (definition.kind == Kind::b && lapse) {
    throw InputError("a state on a ray has no lapse, so --lapse does not apply");
  }
}

}  // namespace adsweep::cli
