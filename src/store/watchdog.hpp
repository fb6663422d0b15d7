#pragma once

#include <functional>
#include <thread>

namespace adsweep::store {

/// Calls `expire` from another thread, unless it is destroyed within the given time.
class Watchdog {
 public:
  Watchdog(double seconds, std::function<void()> expire);

 private:
  std::jthread thread_;
};

}  // namespace adsweep::store
