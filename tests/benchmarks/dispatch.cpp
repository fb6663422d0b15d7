// The master's cost, under mpirun: how fast it hands out empty tasks, and how much of a core it
// takes while the workers compute.

#include <fmt/format.h>

#include <ctime>
#include <vector>

#include "adsweep/dispatch/pool.hpp"
#include "adsweep/dispatch/session.hpp"
#include "adsweep/tuning/tune.hpp"

int main() try {
  using namespace adsweep;
  const dispatch::Session session;
  const store::Team team;
  const auto measure = [&](const char* what, std::size_t tasks, const std::function<void()>& work) {
    const std::vector<dispatch::Ticket> queue(team.leads() ? tasks : 0);
    team.together([] {});
    const dispatch::Deadline clock(infinity);
    const std::clock_t start = std::clock();
    dispatch::dispatch(team, queue, clock,
                       {.perform =
                            [&](auto /*ticket*/, const auto& /*poll*/) {
                              work();
                              return 0;
                            },
                        .finished = [](auto /*ticket*/, int /*outcome*/) {},
                        .idle = [] {}});
    const double cpu = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    if (!team.leads()) return;
    fmt::print("{} ranks, {}: {:.0f} tasks a second; the master takes {:.1f}% of a core\n",
               team.size(), what, static_cast<double>(tasks) / clock.elapsed(),
               100 * cpu / clock.elapsed());
  };
  measure("empty tasks", 300'000, [] {});
  measure("cosh(x)", 400, [] { tuning::tune(profile::Profile("cosh(x)")); });
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 3;
}
