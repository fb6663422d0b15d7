#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "adsweep/dispatch/status.hpp"
#include "adsweep/tuning/accuracy.hpp"

namespace adsweep::cli {

enum ExitCode {
  success = 0,
  not_all_ok = 1,
  bad_input = 2,
  system_failure = 3,
  stopped_early = 75
};

/// A message on standard error.
void notify(const std::string& message);

/// Tells how accurate a slice or a metric is, or why there is none. Returns the exit code.
int report_accuracy(const tuning::Accuracy& accuracy);

/// The number to so many digits, or "-" if it is missing.
std::string or_dash(double value, int digits);

/// Runs a command. Turns what it throws into an exit code and, if it `speaks`, a message.
int guarded(const std::function<int()>& command, bool speaks = true);

/// Shows a run's progress: as a bar on a terminal, and as a plain line now and then in a log.
class ProgressDisplay {
 public:
  ProgressDisplay();
  void operator()(const dispatch::Progress& progress, bool over);

 private:
  bool terminal_;
  std::chrono::steady_clock::time_point start_;
  double next_line_ = 2;
};

}  // namespace adsweep::cli
