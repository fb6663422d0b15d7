#include "watchdog.hpp"

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace adsweep::store {

Watchdog::Watchdog(double seconds, std::function<void()> expire)
    : thread_([seconds, expire = std::move(expire)](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any().wait_for(lock, stop, std::chrono::duration<double>(seconds),
                                               [] { return false; });
        if (!stop.stop_requested()) expire();
      }) {}

}  // namespace adsweep::store
