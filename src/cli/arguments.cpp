#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>

#include "adsweep/base/text.hpp"
#include "adsweep/base/version.hpp"
#include "adsweep/dispatch/duration.hpp"
#include "adsweep/dispatch/session.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/profile/early_series.hpp"
#include "commands.hpp"

namespace adsweep::cli {
namespace {

using store::Format;
using Command = std::function<int()>;

/// Where every command's arguments land, and what each command then does.
struct Arguments {
  ProfileArguments profile;
  tuning::Options tune;
  tuning::EvolveOptions evolve;
  adm::Setup setup{.intervals = 256, .crowding = 2};
  dispatch::RunOptions run;
  dispatch::Submission submission;
  TableArguments table;
  Format format = Format::text;
  std::string file, folder, task, template_file, name;
  std::vector<std::string> tasks;
  int terms = 40, pages = -1, digits = 0;
  bool dry_run = false;
  std::map<const CLI::App*, Command> commands;
};

/// An option whose text `read` takes in. An InputError from it gets the option's name.
CLI::Option* add_read(CLI::App* app, const std::string& flag, const std::string& type,
                      const std::string& help,
                      const std::function<void(const std::string&)>& read) {
  const auto named = [flag, read](const std::string& text) {
    try {
      read(text);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", flag, error.what()));
    }
  };
  return app->add_option_function<std::string>(flag, named, help)->type_name(type);
}

double number_in(const std::string& text, double least, double most, bool whole = false) {
  const auto value = parse_number(text);
  if (!value) throw InputError(fmt::format("'{}' is not a number", printable(text)));
  if (*value < least || *value > most || (whole && *value != std::floor(*value))) {
    throw InputError(fmt::format("it must be a {}number from {:g} to {:g}, not {:g}",
                                 whole ? "whole " : "", least, most, *value));
  }
  return *value;
}

CLI::Option* add_number(CLI::App* app, const std::string& flag, double& target,
                        const std::string& help, double least = 1e-12, double most = 1e12) {
  return add_read(app, flag, "X", help,
                  [=, &target](const std::string& text) { target = number_in(text, least, most); });
}

CLI::Option* add_count(CLI::App* app, const std::string& flag, int& target, const std::string& help,
                       int least, int most) {
  return add_read(app, flag, "N", help, [=, &target](const std::string& text) {
    target = static_cast<int>(number_in(text, least, most, true));
  });
}

CLI::Option* add_list(CLI::App* app, const std::string& flag, std::vector<std::string>& target,
                      const std::string& type, const std::string& help) {
  return app->add_option(flag, target, help)->type_name(type)->allow_extra_args(false);
}

void add_format(CLI::App* app, Arguments& a, bool all) {
  std::vector<std::string> names{"text", "csv", "json", "markdown",
                                 "latex"};  // as in the enumeration
  const std::string offered = all ? join(names, ", ") : "text, json";
  add_read(app, "--format", "FORMAT", "One of " + offered, [=, &a](const std::string& text) {
    const auto name = std::find(names.begin(), names.end(), lowercase(text));
    if (name == names.end() || offered.find(*name) == std::string::npos) {
      throw InputError(fmt::format("'{}' is not one of {}", printable(text), offered));
    }
    a.format = static_cast<Format>(name - names.begin());
  });
  if (!all) return;
  add_count(
      app, "--digits", a.digits,
      "The most significant digits in text, markdown and latex (default: as the error allows)", 1,
      15);
}

void add_profile(CLI::App* app, Arguments& a) {
  app->add_option("PROFILE", a.profile.formula, "C0 as a formula in x = gamma u, such as 'cosh(x)'")
      ->required();
  app->add_flag("--v-plus", a.profile.v_plus, "The formula is the paper's v_plus, not C0");
  add_list(app, "--param", a.profile.parameters, "NAME=X",
           "A value for a name in the formula; may be repeated");
}

std::string flag_of(const tuning::SettingInfo& info) {
  std::string flag = fmt::format("--{}", info.key);
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

void add_settings(CLI::App* app, tuning::Settings& settings) {
  for (const tuning::SettingInfo& info : tuning::setting_infos) {
    if (app->get_option_no_throw(flag_of(info)) != nullptr) continue;  // evolve's own --until-w
    add_read(app, flag_of(info), info.whole ? "N" : "X",
             fmt::format("{} (default {:g})", info.help, settings.*info.member),
             [&](const std::string& text) {
               settings.*info.member = number_in(text, info.least, info.most, info.whole);
             });
  }
}

void add_lapse(CLI::App* app, const std::function<void(std::optional<adm::Lapse>)>& set) {
  add_read(app, "--lapse", "L", "The paper's lapse 1 to 4, or auto (the default), which is 4",
           [set](const std::string& text) { set(sweep::parse_lapse(text)); });
}

CLI::App* add_command(CLI::App& app, Arguments& a, const std::string& name, const std::string& help,
                      const std::string& example, Command command) {
  CLI::App* sub = app.add_subcommand(name, help)->footer("Example:\n  " + example);
  a.commands[sub] = std::move(command);
  return sub;
}

void add_profile_commands(CLI::App& app, Arguments& a) {
  CLI::App* c = add_command(app, a, "tune",
                            "Find u0 for one profile, evolve it, and print its trials and its row",
                            "adsweep tune '1 + x^2/2 + x^4'", [&a] {
                              return tune(a.profile, a.tune, {a.name, a.format, a.digits});
                            });
  add_profile(c, a);
  add_lapse(c, [&a](auto lapse) { a.tune.lapse = lapse; });
  add_read(c, "--u0", "U", "The first guess: a number, one like 1.2*u0_fg, or auto (the default)",
           [&a](const std::string& text) { a.tune.guess = sweep::parse_guess(text); });
  add_settings(c, a.tune.settings);
  c->add_option("--name", a.name, "The row's name (default: the formula)");
  add_format(c, a, true);

  c = add_command(app, a, "evolve",
                  "Run one evolution as given, and print its trusted time series as CSV",
                  "adsweep evolve 'cosh(x)' --u0 0.19863 --until-w 1",
                  [&a] { return evolve(a.profile, a.evolve); });
  add_profile(c, a);
  add_number(c, "--u0", a.evolve.u0, "The cutoff, in the profile's own u even when stretched")
      ->required();
  add_lapse(c, [&a](auto lapse) { a.evolve.lapse = tuning::resolve(lapse); });
  add_count(c, "--points", a.evolve.points, "Grid points (default: as many as it takes)", 16,
            16385);
  add_number(c, "--until-tau", a.evolve.until_tau, "End at exactly this proper time");
  add_number(c, "--until-w", a.evolve.until_w, "End once w = tau T has reached this");
  add_settings(c, a.evolve.settings);

  c = add_command(
      app, a, "early", "Print the early-time series of eps, and its radius of convergence",
      "adsweep early 'cosh(x)' --terms 60", [&a] { return early(a.profile, a.terms, a.format); });
  add_profile(c, a);
  add_count(c, "--terms", a.terms, "How many coefficients (default 40)", 1,
            profile::most_early_terms);
  add_format(c, a, false);

  c = add_command(
      app, a, "spacetime", "Print the curvature, horizon and light rays of one evolution as JSON",
      "adsweep spacetime 'cosh(x)' --u0 0.24", [&a] { return spacetime(a.profile, a.setup); });
  add_profile(c, a);
  add_number(c, "--u0", a.setup.u0, "The cutoff")->required();
  add_lapse(c, [&a](auto lapse) { a.setup.lapse = tuning::resolve(lapse); });
  add_read(c, "--points", "N", "Grid points (default 257)", [&a](const std::string& text) {
    a.setup.intervals = static_cast<int>(number_in(text, 16, 16385, true)) - 1;
  });
  add_number(c, "--crowding", a.setup.crowding,
             "How closely the grid crowds at the cutoff (default 2)", 0.1, 20);
  add_number(c, "--stretch", a.setup.stretch, "The paper's C (default 0)", -100, 100);
}

void add_sweep_and_folder(CLI::App* app, Arguments& a) {
  app->add_option("SWEEP", a.file, "The sweep file")->required();
  add_read(app, "-o,--output", "DIR", "The results folder", [&a](const std::string& text) {
    if (text.empty()) throw InputError("the folder's name is empty");
    a.folder = text;
  })->required();
}

void add_sweep_commands(CLI::App& app, Arguments& a) {
  CLI::App* c =
      add_command(app, a, "check", "Validate a sweep file and list its tasks; run nothing",
                  "adsweep check sweeps/table1.json", [&a] { return check(a.file, a.format); });
  c->add_option("SWEEP", a.file, "The sweep file")->required();
  add_format(c, a, false);

  c = add_command(app, a, "run",
                  "Run the tasks that a folder lacks, then merge; alone, or under mpirun or srun",
                  "mpirun -np 4 adsweep run sweeps/table1.json -o results/table1", [&a] {
                    a.run.sweep_file = a.file;
                    a.run.folder = a.folder;
                    return run(a.run);
                  });
  add_sweep_and_folder(c, a);
  add_read(
      c, "--max-time", "T", "Stop cleanly after this long: seconds, or 20m, 2h, 1:30:00",
      [&a](const std::string& text) { a.run.max_seconds = dispatch::parse_duration(text, 1); });
  c->add_flag("--retry", a.run.retry, "Also recompute the tasks that are not ok");

  dispatch::Submission& s = a.submission;
  c = add_command(app, a, "submit",
                  "Write a job script that requeues itself into a folder, and give it to SLURM",
                  "adsweep submit sweeps/ensemble.json -o results/ensemble --ntasks 32 --time 1h "
                  "-- --partition=short",
                  [&] {
                    s.sweep_file = a.file;
                    s.folder = a.folder;
                    s.template_file = a.template_file;
                    return submit(s, a.dry_run);
                  });
  add_sweep_and_folder(c, a);
  add_count(c, "-n,--ntasks", s.ranks, "MPI ranks; one is the master", 1, 1'000'000)->required();
  add_read(c, "-t,--time", "T",
           "The time limit of each job: minutes as for sbatch, or 20m, 2h, 1-12:00:00",
           [&s](const std::string& text) { s.seconds = dispatch::parse_duration(text, 60); })
      ->required();
  c->add_option("--launcher", s.launcher, "The default is srun where it has PMIx, else mpirun")
      ->check(CLI::IsMember({"auto", "srun", "mpirun"}));
  add_list(c, "--launcher-arg", s.launcher_arguments, "ARG",
           "An argument for the launcher, as --launcher-arg=-v; may be repeated");
  add_list(c, "--setup", s.setup, "LINE",
           "A shell line to run first, such as 'module load openmpi'; may be repeated");
  add_count(c, "--max-requeues", s.max_requeues,
            "How often the job may go back into the queue (default 20)", 0, 10'000);
  c->add_option("--template", a.template_file, "A job template of your own")->type_name("FILE");
  c->add_flag("--dry-run", a.dry_run, "Print the script; write and submit nothing");
  c->footer("Arguments after -- go to sbatch.\n\n" + c->get_footer());

  c = add_command(app, a, "merge", "Write a folder's results.h5 from its task files, on all ranks",
                  "mpirun -np 4 adsweep merge results/table1", [&a] { return merge(a.folder); });
  c->add_option("DIR", a.folder, "The results folder")->required();

  add_command(app, a, "examples", "Print the folder that holds the example sweeps",
              "adsweep run \"$(adsweep examples)/table1.json\" -o results/table1", examples);
}

void add_result_commands(CLI::App& app, Arguments& a) {
  const auto add_source = [&a](CLI::App* c) {
    c->add_option("DIR", a.folder, "A results folder, or a results.h5")->required();
  };
  CLI::App* c =
      add_command(app, a, "status", "Count the tasks done, failed and left; safe during a run",
                  "adsweep status results/table1", [&a] { return status(a.folder, a.format); });
  add_source(c);
  add_format(c, a, false);

  TableArguments& t = a.table;
  c = add_command(app, a, "table", "Print the results table of folders, finished or not",
                  "adsweep table results/table1 --where 's_i<0.1' --sort w_th --format latex",
                  [&a] { return table(a.table, a.format, a.digits); });
  c->add_option("DIR", t.sources, "Results folders, or results.h5 files")->required();
  add_format(c, a, true);
  add_list(c, "--columns", t.columns, "A,B", "The columns to show")->delimiter(',');
  add_list(c, "--where", t.conditions, "COND",
           "Keep the rows that meet this, such as status=ok or 's_i>0.1', with = != < <= > >=; may "
           "be repeated");
  add_list(c, "--sort", t.sort_keys, "A,B", "Columns to sort by; s_i:desc reverses one")
      ->delimiter(',');
  c->add_option("--compare", t.reference, "Mark the cells that differ from this CSV table")
      ->type_name("FILE");
  add_number(c, "--compare-tolerance", t.reference_tolerance,
             "The relative difference allowed where that table gives no error (default 0.005)", 0,
             1);
  add_number(c, "--threshold", t.criterion.threshold,
             "Recompute thermalization for this threshold (default 0.005)", 1e-9, 1);
  add_count(c, "--hydro-order", t.criterion.order,
            "Recompute it against this order of hydrodynamics (default 3)", 0,
            hydro::highest_order);

  c = add_command(app, a, "series", "Print one task's time series as CSV",
                  "adsweep series results/table1 23", [&a] { return series(a.folder, a.task); });
  add_source(c);
  c->add_option("TASK", a.task, "Its name or id, or a label such as 'step[a=0.5]'")->required();

  c = add_command(app, a, "report", "Draw the figures, and write DIR/report/index.html",
                  "adsweep report results/table1 --task 23",
                  [&a] { return report(a.folder, a.tasks, a.pages); });
  add_source(c);
  add_list(c, "--task", a.tasks, "TASK", "Also draw this task's page; may be repeated");
  add_count(c, "--pages", a.pages,
            "How many tasks get a page unasked (default: all of up to 32, else 12)", 0, 10'000);
}

std::string advise(const CLI::App& command, const std::string& word, const std::string& hint) {
  const bool is_flag = word.starts_with("--") || (word.size() == 2 && word[0] == '-');
  const bool is_setting = std::any_of(tuning::setting_infos.begin(), tuning::setting_infos.end(),
                                      [&](const auto& info) { return flag_of(info) == word; });
  if (is_setting && command.get_option_no_throw("SWEEP") != nullptr) {
    return " That is set in the sweep file, under \"settings\".";
  }
  if (is_flag && command.get_name() == "submit") return hint + " Arguments for sbatch go after --.";
  if (!is_flag && command.get_option_no_throw("PROFILE") != nullptr) {
    return " Put a formula in quotes, and after -- if it begins with a minus.";
  }
  return hint;
}

/// CLI11 names a missing argument before a mistyped one, though the second is usually the cause.
std::string explain(const CLI::App& app, const CLI::ParseError& error) {
  const auto chosen = app.get_subcommands();
  const CLI::App& level = chosen.empty() ? app : *chosen[0];
  std::vector<std::string> known;
  for (const CLI::App* sub : level.get_subcommands({})) known.push_back(sub->get_name());
  for (const CLI::Option* option : level.get_options()) known.push_back(option->get_name());
  std::string cause = error.what();
  if (const auto extra = app.remaining(true); !extra.empty()) {
    const std::string word =
        extra[0].substr(0, extra[0].starts_with('-') ? extra[0].find('=') : std::string::npos);
    cause = fmt::format("unexpected argument '{}'.{}", printable(word),
                        advise(level, word, suggestion(word, known)));
  }
  return fmt::format("{}\nSee 'adsweep {}--help'.", cause,
                     chosen.empty() ? "" : level.get_name() + " ");
}

}  // namespace

int run_command_line(int argc, char** argv) {
  CLI::App app("Sweeps of boost-invariant holographic thermalization, with error bars", "adsweep");
  app.set_version_flag("--version", fmt::format("adsweep {} ({})", version(), commit()));
  app.require_subcommand(0, 1);
  Arguments a;
  add_profile_commands(app, a);
  add_sweep_commands(app, a);
  add_result_commands(app, a);
  app.footer("Each command has its own --help.");

  std::vector<std::string> words(argv + 1, argv + argc);
  if (const auto rest = std::find(words.begin(), words.end(), "--");
      rest != words.end() && words[0] == "submit") {
    a.submission.sbatch_arguments.assign(rest + 1, words.end());
    words.erase(rest, words.end());
  }
  std::reverse(words.begin(), words.end());  // as CLI11 wants them
  try {
    app.parse(words);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    if (dispatch::launcher_rank() > 0) return success;  // rank 0 says it, and sets the exit code
    throw InputError(explain(app, error));
  }
  if (!app.get_subcommands().empty()) return a.commands.at(app.get_subcommands()[0])();
  std::cerr << app.help();
  return bad_input;
}

}  // namespace adsweep::cli
