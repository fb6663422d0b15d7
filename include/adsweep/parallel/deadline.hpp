#pragma once

#include <chrono>

namespace adsweep::parallel {

/// From now on SIGTERM, SIGINT and the warnings of schedulers (SIGUSR1, SIGUSR2 and SIGXCPU) ask
/// for a clean stop, however often they come.
void listen_for_signals();

/// The time at which a run must stop. A signal brings it forward to the present.
class Deadline {
 public:
  /// The deadline is this many seconds from now, which may be infinity.
  explicit Deadline(double seconds);

  void shorten_to(double seconds_from_now);
  [[nodiscard]] double elapsed() const;
  /// Whether the deadline has passed, so that no new task may start.
  [[nodiscard]] bool is_due() const;
  /// Whether the tasks under way must be abandoned too. That is so at once after a signal, and
  /// otherwise one second after the deadline.
  [[nodiscard]] bool is_overdue() const;

 private:
  std::chrono::steady_clock::time_point start_;
  double seconds_;
};

}  // namespace adsweep::parallel
