#include "console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <iostream>

#include "adsweep/dispatch/duration.hpp"
#include "adsweep/parallel/team.hpp"

namespace adsweep::cli {
namespace {

/// Under mpirun a rank's standard error is a pipe, which mpirun copies to its own. So there the
/// question is whether mpirun, the parent process, writes to a terminal.
bool writes_to_terminal() {
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return ::isatty(STDERR_FILENO) != 0;
  std::error_code error;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", ::getppid()), error);
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

}  // namespace

void notify(const std::string& message) { std::cerr << fmt::format("adsweep: {}\n", message); }

int report_accuracy(const tuning::Accuracy& accuracy) {
  if (accuracy.status() != tuning::Status::ok) {
    notify(fmt::format("{}: {}", name_of(accuracy.status()), accuracy.message));
    return not_all_ok;
  }
  notify(fmt::format("ok: the relative error is about {:.1e}", accuracy.error));
  return success;
}

std::string or_dash(double value, int digits) {
  return std::isfinite(value) ? fmt::format("{:.{}g}", value, digits) : "-";
}

int guarded(const std::function<int()>& command, bool speaks) {
  const auto fail = [&](const std::string& message, int code) {
    if (speaks) notify(message);
    return code;
  };
  try {
    const int code = command();
    if (!std::cout.flush()) throw SystemError("cannot write to standard output");
    return code;
  } catch (const parallel::Stopped&) {
    return fail("stopped early; what is stored is whole, and the same command goes on from there",
                stopped_early);
  } catch (const InputError& error) {
    return fail(fmt::format("error: {}", error.what()), bad_input);
  } catch (const std::exception& error) {
    return fail(fmt::format("error: {}", error.what()), system_failure);
  }
}

ProgressDisplay::ProgressDisplay()
    : terminal_(writes_to_terminal()), start_(std::chrono::steady_clock::now()) {}

void ProgressDisplay::operator()(const dispatch::Progress& progress, bool over) {
  const double elapsed =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (!terminal_ && !over && elapsed < next_line_) return;
  next_line_ =
      elapsed + std::min(elapsed / 2 + 2, 300.0);  // ever rarer, so that a long log stays short

  std::string text = fmt::format("{}/{} done", progress.done, progress.total);
  if (progress.failed > 0) text += fmt::format(", {} not ok", progress.failed);
  if (progress.done == progress.total) {
    text += fmt::format(", in {}", dispatch::describe_duration(elapsed));
  } else if (std::isfinite(progress.seconds_left)) {
    text += fmt::format(", {} to go", dispatch::describe_duration(progress.seconds_left));
  }
  if (!terminal_) return notify(text);
  constexpr std::size_t width = 28;
  const std::size_t filled = width * progress.done / progress.total;
  std::cerr << fmt::format("\r[{}{}] {}\x1B[K{}", std::string(filled, '#'),
                           std::string(width - filled, '-'), text, over ? "\n" : "");
}

}  // namespace adsweep::cli
