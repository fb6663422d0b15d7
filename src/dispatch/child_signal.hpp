#pragma once

#include <csignal>

namespace adsweep::dispatch {

/// While SIGCHLD is ignored, as some launchers leave it, the kernel discards a child's exit status.
/// This suspends that for as long as it lives.
class DefaultChildSignal {
 public:
  DefaultChildSignal() {
    ::sigaction(SIGCHLD, nullptr, &before_);
    struct sigaction wanted = before_;
    if (wanted.sa_handler == SIG_IGN) wanted.sa_handler = SIG_DFL;
    wanted.sa_flags &= ~SA_NOCLDWAIT;
    ::sigaction(SIGCHLD, &wanted, nullptr);
  }
  DefaultChildSignal(const DefaultChildSignal&) = delete;
  DefaultChildSignal& operator=(const DefaultChildSignal&) = delete;
  ~DefaultChildSignal() { ::sigaction(SIGCHLD, &before_, nullptr); }

 private:
  struct sigaction before_ {};
};

}  // namespace adsweep::dispatch
