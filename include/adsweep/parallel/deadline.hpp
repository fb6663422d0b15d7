#pragma once

#include <chrono>

namespace adsweep::parallel {

/// From now on SIGUSR1, SIGTERM and SIGINT ask for a clean stop, however often they come.
void listen_for_signals();

/// When a run must end.
class Deadline {
 public:
  /// From now. It may be infinity.
  explicit Deadline(double seconds);

  void shorten_to(double seconds_from_now);
  [[nodiscard]] double elapsed() const;
  /// Whether to start nothing new.
  [[nodiscard]] bool is_due() const;
  /// Whether to abandon what is under way: at once on a signal, else a second after it is due.
  [[nodiscard]] bool is_overdue() const;

 private:
  std::chrono::steady_clock::time_point start_;
  double seconds_;
};

}  // namespace adsweep::parallel
