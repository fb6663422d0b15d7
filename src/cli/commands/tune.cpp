#include <fmt/format.h>
#include <iostream>

#include "adsweep/profile/chebyshev.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "adsweep/tuning/tune.hpp"
#include "cli/commands.hpp"
#include "cli/profile_arguments.hpp"
#include "cli/shared_options.hpp"
#include "cli/terms.hpp"

namespace adsweep::cli {
namespace {

struct RowStyle {
  std::string name;  ///< the formula, if empty
  store::Format format = store::Format::text;
  int digits = 0;
};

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

int tune(const ProfileArguments& arguments, const tuning::Options& options, const RowStyle& style) {
  const profile::Definition definition = read_profile(arguments);
  if (definition.kind == profile::Kind::b &&
      (options.lapse || options.guess.kind != tuning::Guess::Kind::automatic)) {
    throw InputError(
        "a state on a ray has no lapse and no cutoff, so --lapse and --u0 do not apply");
  }
  const sweep::Task task{style.name.empty() ? profile::abridge(to_string(definition)) : style.name,
                         definition, options.lapse, options.guess, options.settings};
  const store::Record record = store::make_record(
      identify(task), task,
      definition.kind == profile::Kind::b ? tuning::tune(profile::RayState(definition), options)
                                          : tuning::tune(profile::Profile(definition), options));
  if (style.format == store::Format::text) print_trials(record.result.trials);
  if (style.format == store::Format::json) {
    write_tuned_json(std::cout, record);
  } else {
    write_table(std::cout, {.rows = {record}, .digits = style.digits}, style.format);
  }
  return record.result.row.status() == tuning::Status::ok ? success : not_all_ok;
}

}  // namespace

void add_tune(CommandLine& line) {
  struct Arguments {
    ProfileArguments profile;
    tuning::Options tune;
    RowStyle style;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command(
      "tune", "Find u0 for one profile, evolve it, and print its trials and its row",
      "adsweep tune '1 + x^2/2 + x^4'", [a] { return tune(a->profile, a->tune, a->style); });
  add_profile(options, a->profile);
  add_ray_state(options, a->profile);
  add_lapse(options, [a](auto lapse) { a->tune.lapse = lapse; });
  options.read("--u0", "U", "The first guess: a number, one like 1.2*u0_fg, or auto (the default)",
               [a](const std::string& text) { a->tune.guess = sweep::parse_guess(text); });
  add_settings(options, a->tune.settings);
  options.text("--name", a->style.name, "TEXT", "The row's name (default: the formula)");
  add_table_format(options, a->style.format, a->style.digits);
  options.note(explain_terms("Trials ('adsweep table --help' explains the row):", trial_terms()));
}

}  // namespace adsweep::cli
