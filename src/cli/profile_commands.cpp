#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/early_series.hpp"
#include "adsweep/tuning/diagram.hpp"
#include "commands.hpp"
#include "console.hpp"

namespace adsweep::cli {
namespace {

using Json = nlohmann::ordered_json;

/// Parses and checks the profile, and tells the user how it was read.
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
  if (arguments.v_plus && definition.formula->declared == profile::Kind::c0) {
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
  const std::string rescaling = describe_rescaling(boundary_series(definition, 2));
  if (!rescaling.empty()) notify(rescaling);
  return definition;
}

std::string or_dash(double value, int digits) {
  return std::isfinite(value) ? fmt::format("{:.{}g}", value, digits) : "-";
}

void print_trials(const std::vector<tuning::Trial>& trials) {
  constexpr std::string_view layout = "{:<6} {:<8} {:<13} {:<7} {:<11} {:<7} {}\n";
  std::cout << fmt::format(layout, "trial", "stage", "u0", "points", "ended by", "at tau",
                           "next u0");
  for (std::size_t i = 0; i < trials.size(); ++i) {
    const tuning::Trial& trial = trials[i];
    std::cout << fmt::format(layout, i + 1, trial.stage, or_dash(trial.u0, 9), trial.points,
                             trial.end, or_dash(trial.tau_end, 3), or_dash(trial.next_u0, 9));
  }
  std::cout << '\n';
}

Json to_json(const tuning::Curve& curve) { return {{"u", curve.u}, {"t", curve.t}}; }

}  // namespace

int tune(const ProfileArguments& arguments, const tuning::Options& options, const RowStyle& style) {
  const profile::Definition definition = read_profile(arguments);
  const sweep::Task task{style.name.empty() ? to_string(definition) : style.name, definition,
                         options.lapse, options.guess, options.settings};
  const store::Record record =
      store::make_record(identify(task), task, tuning::tune(profile::Profile(definition), options));
  if (style.format == store::Format::text) print_trials(record.result.trials);
  if (style.format == store::Format::json) {
    write_tuned_json(std::cout, record);
  } else {
    write_table(std::cout, {.rows = {record}, .digits = style.digits}, style.format);
  }
  return record.result.row.status() == tuning::Status::ok ? success : not_all_ok;
}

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
  return success;
}

int early(const ProfileArguments& arguments, int terms, store::Format format) {
  // The radius is estimated from at least this many terms, however few are shown.
  constexpr int terms_for_radius = 60;
  const int computed = std::max(terms, terms_for_radius);
  const profile::Definition definition = read_profile(arguments);
  auto series = profile::early_series(
      boundary_series(definition, profile::order_for_early_terms(computed)), computed);
  series.coefficients.resize(terms);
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
                    {"ingoing", to_json(diagram.ingoing)}}
                   .dump()
            << '\n';
  return success;
}

}  // namespace adsweep::cli
