// Prints the least time of one call of tune, in seconds. The Python package is held against it.

#include "adsweep/tuning/tune.hpp"

#include <fmt/format.h>

#include <chrono>

int main() {
  using Clock = std::chrono::steady_clock;
  constexpr int calls = 10;
  double least = adsweep::infinity;
  for (int i = 0; i < calls; ++i) {
    const auto start = Clock::now();
    const auto result = adsweep::tuning::tune(adsweep::profile::Profile("cosh(x)"));
    least = std::min(least, std::chrono::duration<double>(Clock::now() - start).count());
    if (result.row.status() != adsweep::tuning::Status::ok) return 1;
  }
  fmt::print("{}\n", least);
}
