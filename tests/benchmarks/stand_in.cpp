// Fills a folder without hours of evolutions: every task gets the result of the sweep's first one.
// The folder has a real size, for timing, but not real results.
//
//   benchmark_stand_in run SWEEP DIR SAMPLES SECONDS  runs the sweep, alone or under mpirun, with
//                                                     tasks that sleep for so many seconds
//   benchmark_stand_in each|batches SWEEP DIR         only stores, and prints the tasks a second
//
// SAMPLES limits the length of each list in a result.

#include <fmt/format.h>

#include <thread>

#include "adsweep/dispatch/run.hpp"
#include "adsweep/parallel/deadline.hpp"
#include "adsweep/parallel/session.hpp"
#include "adsweep/store/merge.hpp"
#include "adsweep/store/writer.hpp"
#include "adsweep/sweep/sweep.hpp"

namespace {

using namespace adsweep;

void store_all(const sweep::Sweep& sweep, const store::Folder& folder, bool batches) {
  const tuning::Result result = perform(sweep.task(0));
  const std::vector<sweep::TaskId> ids = sweep.ids();
  folder.create();
  store::Writer writer(folder, batches ? sweep.size() : 1);
  // The writer's clock runs as if each task took as long as one of the ensemble.
  constexpr double task_seconds = 0.033;
  const parallel::Deadline clock(infinity);
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const double start = static_cast<double>(i) * task_seconds;
    writer.add(store::make_record(ids[i], sweep.task(i), result), start);
    writer.commit_if_due(start + task_seconds);
  }
  writer.commit();
  fmt::print("{}\n", static_cast<double>(ids.size()) / clock.elapsed());
}

void run_all(const sweep::Sweep& sweep, dispatch::RunOptions options, std::size_t samples,
             std::chrono::duration<double> sleep) {
  tuning::Result result = perform(sweep.task(0));
  const auto shorten = [&](auto&... lists) {
    (lists.resize(std::min(lists.size(), samples)), ...);
  };
  shorten(result.trials, result.series, result.horizon, result.profile);
  options.perform = [&](const sweep::Task& /*task*/, const tuning::Poll& poll) {
    std::this_thread::sleep_for(sleep);
    poll();
    return result;
  };
  store::start_hdf5();
  const parallel::Session session;
  dispatch::run_sweep({}, options, {});
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() != (argc > 1 && words[0] == "run" ? 5 : 3)) {
    throw InputError(
        "usage: benchmark_stand_in run SWEEP DIR SAMPLES SECONDS, or each|batches SWEEP DIR");
  }
  const sweep::Sweep sweep =
      sweep::parse_sweep(read_input(words[1], sweep::largest_sweep_file), words[1]).sweep;
  if (words[0] == "run") {
    run_all(sweep, {words[1], words[2]}, std::stoul(words[3]),
            std::chrono::duration<double>(std::stod(words[4])));
  } else {
    store_all(sweep, store::Folder(words[2]), words[0] == "batches");
  }
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 3;
}
