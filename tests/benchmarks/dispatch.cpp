// The master's cost, under mpirun: how fast it hands out empty tasks, and how much of a core it
// takes while the workers compute.

#include <fmt/format.h>

#include <ctime>
#include <vector>

#include "adsweep/parallel/pool.hpp"
#include "adsweep/parallel/session.hpp"
#include "adsweep/tuning/tune.hpp"

int main() try {
  using namespace adsweep;
  const parallel::Session session;
  const parallel::Team team;
  const auto measure = [&](const char* what, std::size_t tasks, const std::function<void()>& work) {
    const std::vector<parallel::Ticket> queue(team.leads() ? tasks : 0);
    team.together([] {});
    const parallel::Deadline clock(infinity);
    const std::clock_t start = std::clock();
    parallel::dispatch(team, queue, clock,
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
