#include "adsweep/dispatch/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "adsweep/base/files.hpp"
#include "child_signal.hpp"

namespace adsweep::dispatch {
namespace {

std::string contents(const Descriptor& file) {
  std::string text;
  std::array<char, 4096> buffer{};
  for (ssize_t got = 0;
       (got = ::pread(file.get(), buffer.data(), buffer.size(), std::ssize(text))) > 0;) {
    text.append(buffer.data(), got);
  }
  return text;
}

}  // namespace

Finished run_program(const std::vector<std::string>& arguments, bool capture) {
  if (arguments.empty()) throw InputError("run_program needs the name of a program");
  const Descriptor out(::memfd_create("out", MFD_CLOEXEC));
  const Descriptor err(::memfd_create("err", MFD_CLOEXEC));
  std::vector<std::string> words = arguments;
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  if (capture) {
    posix_spawn_file_actions_adddup2(&actions, out.get(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, err.get(), STDERR_FILENO);
  }
  const DefaultChildSignal child_signal;
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    return {127, "", "cannot run " + words[0] + ": " + std::generic_category().message(error)};

  int status = 0;
  while (::waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw file_error("wait for", words[0], errno);
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents(out),
          contents(err)};
}

std::string shell_quote(const std::string& word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=/.,:@";
  if (!word.empty() && word.find_first_not_of(plain) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char c : word) {
    // A line break is written as an escape, since sbatch reads a script by lines.
    quoted += c == '\''   ? R"('\'')"
              : c == '\n' ? R"('$'\n'')"
              : c == '\r' ? R"('$'\r'')"
                          : std::string(1, c);
  }
  return quoted + '\'';
}

}  // namespace adsweep::dispatch
