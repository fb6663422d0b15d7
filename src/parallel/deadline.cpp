#include "adsweep/parallel/deadline.hpp"

#include <algorithm>
#include <atomic>
#include <csignal>

namespace adsweep::parallel {
namespace {

std::atomic<bool> signalled{false};

/// The seconds for which tasks may go on after the deadline. Most finish in that time, so even a
/// very short run makes progress.
constexpr double grace = 1;

}  // namespace

void listen_for_signals() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { signalled = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGUSR1, SIGUSR2, SIGXCPU, SIGTERM, SIGINT})
    sigaction(signal, &action, nullptr);
  action.sa_handler = SIG_IGN;
  sigaction(SIGXFSZ, &action,
            nullptr);  // a limit on file size then fails the write, like a full disk
}

Deadline::Deadline(double seconds) : start_(std::chrono::steady_clock::now()), seconds_(seconds) {}

void Deadline::shorten_to(double seconds_from_now) {
  seconds_ = std::min(seconds_, elapsed() + seconds_from_now);
}

double Deadline::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Deadline::is_due() const { return signalled || elapsed() > seconds_; }
bool Deadline::is_overdue() const { return signalled || elapsed() > seconds_ + grace; }

}  // namespace adsweep::parallel
