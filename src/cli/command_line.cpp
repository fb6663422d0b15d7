#include "command_line.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>
#include <algorithm>
#include <iostream>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/base/version.hpp"
#include "adsweep/parallel/session.hpp"
#include "adsweep/tuning/settings.hpp"
#include "console.hpp"

namespace adsweep::cli {
namespace {

std::string advise(const CLI::App& command, const std::string& word, const std::string& hint) {
  const bool is_flag = word.starts_with("--") || (word.size() == 2 && word[0] == '-');
  const bool is_setting = std::any_of(tuning::setting_infos.begin(), tuning::setting_infos.end(),
                                      [&](const auto& info) { return flag_of(info.key) == word; });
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

double number_in(const std::string& text, double least, double most, bool whole) {
  const auto value = parse_number(text);
  if (!value) throw InputError(fmt::format("'{}' is not a number", printable(text)));
  if (*value < least || *value > most || (whole && *value != std::floor(*value))) {
    throw InputError(fmt::format("it must be a {}number from {:g} to {:g}, not {:g}",
                                 whole ? "whole " : "", least, most, *value));
  }
  return *value;
}

std::string flag_of(std::string_view setting) {
  std::string flag = fmt::format("--{}", setting);
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

Option& Option::required() {
  option_->required();
  return *this;
}

Option& Option::comma_separated() {
  option_->delimiter(',');
  return *this;
}

Option& Option::one_of(const std::vector<std::string>& choices) {
  option_->check(CLI::IsMember(choices));
  return *this;
}

Option Options::positional(const std::string& name, std::string& target, const std::string& help,
                           bool required) {
  return Option(command_->add_option(name, target, help)->required(required));
}

Option Options::positionals(const std::string& name, std::vector<std::string>& target,
                            const std::string& help) {
  return Option(command_->add_option(name, target, help)->required());
}

Option Options::flag(const std::string& flag, bool& target, const std::string& help) {
  return Option(command_->add_flag(flag, target, help));
}

Option Options::text(const std::string& flag, std::string& target, const std::string& type,
                     const std::string& help) {
  return Option(command_->add_option(flag, target, help)->type_name(type));
}

Option Options::list(const std::string& flag, std::vector<std::string>& target,
                     const std::string& type, const std::string& help) {
  return Option(command_->add_option(flag, target, help)->type_name(type)->allow_extra_args(false));
}

Option Options::read(const std::string& flag, const std::string& type, const std::string& help,
                     const Reader& reader) {
  const auto named = [flag, reader](const std::string& text) {
    try {
      reader(text);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", flag, error.what()));
    }
  };
  return Option(command_->add_option_function<std::string>(flag, named, help)->type_name(type));
}

Option Options::number(const std::string& flag, double& target, const std::string& help,
                       double least, double most) {
  return read(flag, "X", help,
              [=, &target](const std::string& text) { target = number_in(text, least, most); });
}

Option Options::count(const std::string& flag, int& target, const std::string& help, int least,
                      int most) {
  return read(flag, "N", help, [=, &target](const std::string& text) {
    target = static_cast<int>(number_in(text, least, most, true));
  });
}

void Options::rest(std::vector<std::string>& target, const std::string& help) {
  *rest_ = &target;
  note(help);
}

void Options::note(const std::string& text) {
  command_->footer(text + "\n\n" + command_->get_footer());
}

bool Options::has(const std::string& flag) const {
  return command_->get_option_no_throw(flag) != nullptr;
}

struct CommandLine::State {
  struct Command {
    std::function<int()> action;
    std::vector<std::string>* rest = nullptr;  ///< takes the words after "--"
  };
  CLI::App app{"Sweeps of boost-invariant holographic thermalization, with error bars", "adsweep"};
  std::map<std::string, Command> commands;
};

CommandLine::CommandLine() : state_(std::make_unique<State>()) {
  state_->app.set_version_flag("--version", fmt::format("adsweep {} ({})", version(), commit()));
  state_->app.require_subcommand(0, 1);
  state_->app.footer("Each command has its own --help.");
}

CommandLine::~CommandLine() = default;

Options CommandLine::add_command(const std::string& name, const std::string& help,
                                 const std::string& example, std::function<int()> action) {
  State::Command& command = state_->commands[name];
  command.action = std::move(action);
  return {state_->app.add_subcommand(name, help)->footer("Example:\n  " + example), &command.rest};
}

int CommandLine::run(int argc, char** argv) {
  auto& [app, commands] = *state_;
  std::vector<std::string> words(argv + 1, argv + argc);
  if (const auto rest = std::find(words.begin(), words.end(), "--"); rest != words.end()) {
    const auto command = commands.find(words[0]);
    if (command != commands.end() && command->second.rest != nullptr) {
      command->second.rest->assign(rest + 1, words.end());
      words.erase(rest, words.end());
    }
  }
  const bool serial = std::find(words.begin(), words.end(), "--serial") != words.end();
  std::reverse(words.begin(), words.end());  // as CLI11 wants them
  try {
    app.parse(words);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    // Rank 0 speaks for all and sets the exit code, unless each process works alone.
    if (!serial && parallel::launcher_rank() > 0) return success;
    throw InputError(explain(app, error));
  }
  if (!app.get_subcommands().empty())
    return commands.at(app.get_subcommands()[0]->get_name()).action();
  std::cerr << app.help();
  return bad_input;
}

}  // namespace adsweep::cli
