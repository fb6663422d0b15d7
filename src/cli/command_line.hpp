#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace CLI {
class App;
class Option;
}  // namespace CLI

// CLI11 compiles slowly, so only command_line.cpp includes it, and commands use these classes.
namespace adsweep::cli {

/// An option or a positional argument that has been declared.
class Option {
 public:
  explicit Option(CLI::Option* option) : option_(option) {}
  Option& required();
  /// Splits each value of a list at its commas.
  Option& comma_separated();
  Option& one_of(const std::vector<std::string>& choices);

 private:
  CLI::Option* option_;
};

/// Declares one command's arguments. `type` is the word that stands for the value in the help.
/// Each target must outlive the parsing.
class Options {
 public:
  using Reader = std::function<void(const std::string&)>;

  Options(CLI::App* command, std::vector<std::string>** rest) : command_(command), rest_(rest) {}

  /// These are required, unless `required` is false.
  Option positional(const std::string& name, std::string& target, const std::string& help,
                    bool required = true);
  Option positionals(const std::string& name, std::vector<std::string>& target,
                     const std::string& help);

  Option flag(const std::string& flag, bool& target, const std::string& help);
  Option text(const std::string& flag, std::string& target, const std::string& type,
              const std::string& help);
  /// An option that may be repeated.
  Option list(const std::string& flag, std::vector<std::string>& target, const std::string& type,
              const std::string& help);
  /// An option whose text `reader` takes in. An InputError from it gets the option's name.
  Option read(const std::string& flag, const std::string& type, const std::string& help,
              const Reader& reader);
  Option number(const std::string& flag, double& target, const std::string& help,
                double least = 1e-12, double most = 1e12);
  Option count(const std::string& flag, int& target, const std::string& help, int least, int most);
  /// Takes all the words after "--" as they are.
  void rest(std::vector<std::string>& target, const std::string& help);

  /// Adds a paragraph to the help, before the example.
  void note(const std::string& text);

  [[nodiscard]] bool has(const std::string& flag) const;

 private:
  CLI::App* command_;
  std::vector<std::string>** rest_;
};

class CommandLine {
 public:
  CommandLine();
  ~CommandLine();
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;

  /// `action` runs once the arguments are read, and returns the exit code.
  Options add_command(const std::string& name, const std::string& help, const std::string& example,
                      std::function<int()> action);

  /// Parses the command line, and runs the command.
  int run(int argc, char** argv);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Throws InputError unless the text is a number within the bounds.
double number_in(const std::string& text, double least, double most, bool whole = false);

/// "--max-work" for the setting "max_work".
std::string flag_of(std::string_view setting);

}  // namespace adsweep::cli
