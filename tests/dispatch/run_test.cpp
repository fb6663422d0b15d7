#include "adsweep/dispatch/run.hpp"

#include <algorithm>
#include <csignal>
#include <set>
#include <thread>

#include "adsweep/dispatch/process.hpp"
#include "adsweep/parallel/session.hpp"
#include "dispatch/forecast.hpp"
#include "dispatch/plan.hpp"
#include "support/records.hpp"

namespace adsweep::dispatch {
namespace {

using tuning::Cause;

/// Runs sweeps whose tasks are stand-ins.
class Sweeps : public ::testing::Test {
 protected:
  Sweeps() {
    options_.perform = [this](const sweep::Task& task, const tuning::Poll& poll) {
      ++computed_;
      return stand_in_(task, poll);
    };
  }
  /// Returns how many tasks this process computed.
  std::size_t run(std::size_t tasks, const std::string& settings = "") {
    write_atomically(options_.sweep_file, testing::family_sweep(tasks, settings), false);
    computed_ = 0;
    run_sweep({}, options_, {});
    return computed_;
  }
  [[nodiscard]] std::vector<store::Record> rows() const {
    std::vector<store::Record> all;
    store::read_results(options_.folder, store::Detail::row,
                        [&](const store::Record& row) { all.push_back(row); }, {});
    return all;
  }

  testing::Scratch scratch_;
  RunOptions options_{scratch_.path() / "s.json", scratch_.path() / "out"};
  store::Folder folder_{options_.folder};
  std::size_t computed_ = 0;
  decltype(RunOptions::perform) stand_in_ = [](const auto& /*task*/, const auto& /*poll*/) {
    return testing::small_result();
  };
};

TEST_F(Sweeps, ACleanStopLosesNoFinishedTask) {
  const auto finishing = std::exchange(stand_in_, [&](const auto& /*task*/, const auto& /*poll*/) {
    if (computed_ == 8) throw parallel::Stopped();
    return testing::small_result();
  });
  EXPECT_THROW(run(1001), parallel::Stopped);
  EXPECT_EQ(read_status(options_.folder).progress.done, 7U);
  stand_in_ = finishing;
  EXPECT_EQ(run(1001), 994U);
  EXPECT_TRUE(folder_.list().empty());
}

TEST_F(Sweeps, AFailureToStoreBlamesNoTask) {
  stand_in_ = [&](const auto& /*task*/, const tuning::Poll& poll) {
    if (computed_ == 2) {
      write_atomically(folder_.root() / "tasks/batches", "in the way of the first batch");
      std::this_thread::sleep_for(std::chrono::milliseconds(1100));
      try {
        poll();
      } catch (const SystemError&) {
        remove(folder_.root() / "tasks/batches");
        throw;
      }
    }
    return testing::small_result();
  };
  EXPECT_TRUE(testing::refuses<SystemError>([&] { run(1001); }, "tasks/batches"));
  const Progress progress = read_status(options_.folder).progress;
  EXPECT_EQ(progress.done, 1U);
  EXPECT_EQ(progress.failed, 0U);
}

TEST_F(Sweeps, InABatchATaskThatKillsItsWorkerBlamesNoOther) {
  const sweep::Sweep sweep = sweep::parse_sweep(testing::family_sweep(1001), "").sweep;
  stand_in_ = [deadly = sweep.task(500).profile.parameters](const sweep::Task& task,
                                                            const auto& /*poll*/) {
    if (task.profile.parameters == deadly) std::raise(SIGKILL);
    return testing::small_result();
  };
  EXPECT_EXIT(run(1001), ::testing::KilledBySignal(SIGKILL), "");
  // Some launchers leave SIGCHLD ignored, which must not hide how the child ends.
  const auto before = std::signal(SIGCHLD, SIG_IGN);
  options_.max_seconds = 60;
  run(1001);
  EXPECT_EQ(run_program({"sh", "-c", "exit 7"}).status, 7);
  EXPECT_EQ(std::signal(SIGCHLD, before), SIG_IGN);
  EXPECT_EQ(read_status(options_.folder).progress.failed, 1U);
  EXPECT_EQ(rows().at(500).result.row.cause, Cause::crashed);
}

TEST_F(Sweeps, OtherBudgetsNeverCostAColumnEvenAfterCompacting) {
  stand_in_ = [](const sweep::Task& task, const auto& /*poll*/) {
    tuning::Result result = testing::small_result(Cause::budget, task.settings.max_trials);
    if (task.settings.max_trials >= 5) result.row.s_i = {1, 0.1};
    return result;
  };
  const auto trials_of_result = [&] { return rows().at(0).result.row.w_th.value; };
  EXPECT_EQ(run(2, R"("max_trials": 5)"), 2U);
  compact_folder({}, options_.folder, {});
  EXPECT_EQ(run(2, R"("max_trials": 4)"), 0U);
  EXPECT_EQ(run(2, R"("max_trials": 4, "max_work": 1e12)"), 2U);
  EXPECT_EQ(trials_of_result(), 5);
  EXPECT_EQ(run(2, R"("max_trials": 4, "max_work": 1e12)"), 0U);
  options_.retry = true;
  EXPECT_EQ(run(2, R"("max_trials": 3)"), 2U);
  EXPECT_EQ(trials_of_result(), 5);
  options_.retry = false;
  EXPECT_EQ(run(2, R"("max_trials": 6)"), 2U);
  EXPECT_EQ(trials_of_result(), 6);
}

TEST_F(Sweeps, DamageThatOnlyTheMergeSeesIsRecomputedInTheSameRun) {
  stand_in_ = [](const auto& /*task*/, const auto& /*poll*/) {
    tuning::Result result = testing::small_result();
    result.series[1].tau = 0.123;
    return result;
  };
  const auto spoil_a_series = [&] {
    compact_folder({}, options_.folder, {});
    std::string bytes = read_bytes(folder_.merged_file()).value();
    bytes.at(bytes.find(parallel::to_bytes(std::vector{0.123}))) ^= 1;
    write_atomically(folder_.merged_file(), bytes);
  };
  run(3);
  spoil_a_series();
  EXPECT_EQ(run(3), 0U);
  EXPECT_EQ(run(4), 2U);
  spoil_a_series();
  options_.verify = true;
  EXPECT_EQ(run(4), 1U);
  EXPECT_EQ(run(4), 0U);
}

TEST_F(Sweeps, ThePlanSamplesEachLapseFirstAndThenGoesDearestFirst) {
  const std::string text = R"({"lapses": [4, 2], "profiles": {"c0": "1+x^2/2+b*x^3",
                               "parameters": {"b": {"from": 0, "to": 2, "count": 20}}}})";
  const sweep::Sweep sweep = sweep::parse_sweep(text, "").sweep;
  const Plan plan = make_plan(
      {folder_, store::Manifest{{}, sweep.ids(), text}, store::Inventory::Scope::quick, {}}, sweep,
      false);
  ASSERT_EQ(plan.queue.size(), 40U);
  const auto rest = plan.queue.begin() + 2 * Forecast::least_samples;
  EXPECT_EQ(
      std::count_if(plan.queue.begin(), rest,
                    [&](auto index) { return sweep.task(index).lapse == adm::Lapse::fourth; }),
      Forecast::least_samples);
  EXPECT_TRUE(std::is_sorted(rest, plan.queue.end(),
                             [&](auto a, auto b) { return plan.costs[a] > plan.costs[b]; }));
}

TEST_F(Sweeps, StatesOnARayDoNotMixUpTheGroupsOfTheForecast) {
  const std::string text = R"({"lapses": [4, 2], "profiles": [
      {"b": "a", "tau0": 1, "eps0": 1, "parameters": {"a": [1, 2, 3]}},
      {"c0": "1+x^2/2+b*x^3", "parameters": {"b": [1, 2]}}]})";
  const sweep::Sweep sweep = sweep::parse_sweep(text, "").sweep;
  const std::vector<std::uint32_t> groups =
      make_plan(
          {folder_, store::Manifest{{}, sweep.ids(), text}, store::Inventory::Scope::quick, {}},
          sweep, false)
          .groups;
  const std::uint32_t ray = groups.at(0), fourth = groups.at(3), second = groups.at(4);
  EXPECT_EQ(groups, (std::vector{ray, ray, ray, fourth, second, fourth, second}));
  EXPECT_EQ((std::set{ray, fourth, second}).size(), 3U);
}

// The tests of the program also run this one under mpirun.
TEST(Ranks, CallbacksMayBeEmptyOrThrow) {
  const parallel::Session session;
  const parallel::Team team;
  const testing::Scratch scratch;
  const Path root = team.broadcast(scratch.path());
  RunOptions options{root / "s.json", root / "out"};
  options.perform = [](const auto& /*task*/, const auto& /*poll*/) {
    return testing::small_result();
  };
  if (team.leads()) write_atomically(options.sweep_file, testing::family_sweep(20));
  const auto fail = [](const auto&... /*arguments*/) {
    throw std::runtime_error("from a callback");
  };
  for (const RunObserver& observer : {RunObserver{fail, {}}, RunObserver{{}, fail}}) {
    EXPECT_TRUE(testing::refuses<std::runtime_error>([&] { run_sweep(team, options, observer); },
                                                     "from a callback"));
  }
  const Progress progress = run_sweep(team, options, {});
  EXPECT_EQ(progress.done - progress.failed, team.leads() ? 20U : 0U);
}

TEST(Forecast, EachGroupHasItsOwnRateAndNoneIsGuessed) {
  Forecast forecast(2);
  for (int i = 0; i < 104; ++i) {
    forecast.expect(0, 20);
    forecast.expect(1, 1);
  }
  for (int i = 0; i < 4; ++i) forecast.finish(0, 20, 0.1, 1);
  EXPECT_TRUE(std::isnan(forecast.seconds_left(1)));
  for (int i = 0; i < 4; ++i) forecast.finish(1, 1, 2, 5);
  EXPECT_NEAR(forecast.seconds_left(5), 100 * (0.1 + 2) / 2, 1e-9);
  EXPECT_TRUE(std::isnan(forecast.seconds_left(20))) << "the tasks under way have overrun";
  forecast.finish(1, 1, 100, 105);
  EXPECT_TRUE(std::isnan(forecast.seconds_left(105))) << "the times scatter too widely";
}

}  // namespace
}  // namespace adsweep::dispatch
