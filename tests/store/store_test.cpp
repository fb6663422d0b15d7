#include <unistd.h>

#include <thread>

#include "adsweep/store/lock.hpp"
#include "adsweep/store/results.hpp"
#include "adsweep/store/revision.hpp"
#include "adsweep/store/task_file.hpp"
#include "adsweep/store/writer.hpp"
#include "support/records.hpp"

namespace adsweep::store {
namespace {

using testing::refuses;
using tuning::Cause;

TEST(TaskFile, GivesBackEveryBit) {
  const Record record = testing::filled_record();
  EXPECT_EQ(
      testing::bits(decode_task_file(encode_task_file(record), record.id, "f", Detail::everything)),
      testing::bits(record));
}

TEST(TaskFile, AnyFlippedBitOrCutIsNoticed) {
  const Record record = testing::filled_record();
  const std::string whole = encode_task_file(record);
  const auto is_damaged = [&](const std::string& bytes, sweep::TaskId id) {
    return refuses<DamagedFile>([&] { verify_task_file(bytes, id, "f.h5"); }, "f.h5");
  };
  for (std::size_t at = 0; at < whole.size(); at += at < 2000 ? 7 : 499) {
    std::string flipped = whole;
    flipped[at] = static_cast<char>(flipped[at] ^ 4);
    EXPECT_TRUE(is_damaged(flipped, record.id)) << at;
    EXPECT_TRUE(is_damaged(whole.substr(0, at), record.id)) << at;
  }
  EXPECT_TRUE(is_damaged(whole, record.id + 1));
}

TEST(Folder, ANewResultReplacesTheOldOne) {
  const testing::Scratch scratch;
  const Folder folder(scratch.path());
  folder.commit(testing::record(1, Cause::crashed));
  folder.commit(testing::record(1));
  EXPECT_EQ(list_folder(scratch.path() / "tasks/00"),
            std::vector<std::string>{"0000000000000001.h5"});
}

TEST(Folder, OfTwoFilesTheHigherRevisionCountsWhateverTheirTimes) {
  const testing::Scratch scratch;
  const Folder folder(scratch.path());
  folder.commit(testing::record(1, Cause::tolerance, 1));
  const Path older = folder.task_file({1, Cause::crashed});
  write_atomically(older, encode_task_file(testing::record(1, Cause::crashed)));
  ASSERT_EQ(folder.list().size(), 1U);
  EXPECT_EQ(folder.list(true)[0].cause, Cause::tolerance);
  EXPECT_FALSE(exists(older));
}

TEST(Folder, TidyingRemovesOnlyWhatAdsweepMade) {
  const testing::Scratch scratch;
  const Folder folder(scratch.path());
  folder.commit(testing::record(1));
  folder.commit_batch(std::vector{testing::record(2)});
  for (const char* place : {".", "tasks/00", "tasks/batches"}) {
    const Path where = scratch.path() / place;
    const std::vector<Path> ours{temporary_name(where / "a.h5"),
                                 temporary_name(where / "b.h5") += "-7-8.lock"};
    const std::vector<Path> theirs{where / ".particles.dat", where / ".video.part",
                                   where / ".notes.1.2.part", temporary_name(where / "c") += ".bak",
                                   where / "0000000000000001_budget.h5"};
    for (const Path& path : ours) write_atomically(path, "x", false);
    for (const Path& path : theirs) write_atomically(path, "x", false);
    folder.tidy();
    for (const Path& path : ours) EXPECT_FALSE(exists(path)) << path;
    for (const Path& path : theirs) EXPECT_TRUE(exists(path)) << path;
  }
}

TEST(Writer, ASmallSweepGetsAFileForEachTaskAtOnce) {
  const testing::Scratch scratch;
  const Folder folder(scratch.path());
  Writer(folder, 1000).add(testing::record(1), 0);
  EXPECT_EQ(folder.list().size(), 1U);
}

TEST(Writer, ALargeSweepNeverHoldsTenSecondsOfWorkAndMakesFewFiles) {
  const testing::Scratch scratch;
  const Folder folder(scratch.path());
  Writer writer(folder, 1001);
  constexpr std::size_t tasks = 100;  // of a second each
  for (std::size_t i = 1; i <= tasks; ++i) {
    writer.add(testing::record(i), static_cast<double>(i - 1));
    writer.commit_if_due(static_cast<double>(i));
    std::size_t stored = 0;
    read_results(scratch.path(), Detail::row, [&](const Record& /*row*/) { ++stored; }, {});
    ASSERT_LT(i - stored, 10U);
  }
  EXPECT_EQ(folder.list_batches().size(), 12U);
  EXPECT_TRUE(folder.list().empty());
}

TEST(Revision, OnlyARaisedBudgetMakesATaskDueAgain) {
  const tuning::Settings stored{.max_points = 100, .max_trials = 5};
  EXPECT_FALSE(is_due_again(Cause::budget, stored, 0, stored));
  EXPECT_FALSE(is_due_again(Cause::budget, stored, 0, {.max_points = 100, .max_trials = 4}));
  EXPECT_TRUE(is_due_again(Cause::budget_short, stored, 0, {.max_points = 50, .max_trials = 6}));
  EXPECT_FALSE(is_due_again(Cause::tolerance, stored, 0, {.max_points = 200, .max_trials = 6}));
}

TEST(Revision, AResultIsNeverReplacedByLess) {
  Record old = testing::record(1, Cause::budget, 3);
  old.settings.max_trials = 5;
  const auto keeps_old = [&](const std::function<void(tuning::Result&)>& change) {
    Record fresh = testing::record(1, Cause::budget);
    change(fresh.result);
    const Record stored = supersede(old, fresh);
    EXPECT_EQ(stored.revision, 4);
    EXPECT_FALSE(
        is_due_again(Cause::budget, stored.settings, stored.failed_budgets, fresh.settings));
    return stored.settings == old.settings;
  };
  EXPECT_FALSE(keeps_old([](auto& /*result*/) {}));
  EXPECT_TRUE(keeps_old([](auto& result) { result.row.w_th = {}; }));
  EXPECT_TRUE(keeps_old([](auto& result) { result.row.w_th.error *= 2; }));
  EXPECT_TRUE(keeps_old([](auto& result) { result.series.pop_back(); }));
  EXPECT_FALSE(keeps_old([](auto& result) { result.row.s_f = {1, 0.5}; }));
  old.result.row.cause = Cause::ended_early;
  EXPECT_TRUE(keeps_old([](auto& /*result*/) {}));
}

/// A folder that is locked from another host, whose last touch seems two minutes old.
class SlowLock : public ::testing::Test {
 protected:
  void SetUp() override {
    folder_.create();
    write_atomically(folder_.state_file("lock"), "far-node\n12\n34\n77/0\n");
    EXPECT_TRUE(Lock::holder(folder_));
    touch();
  }
  void touch() const {
    last_write_time(folder_.state_file("lock"),
                    std::filesystem::file_time_type::clock::now() - std::chrono::minutes(2));
  }

  testing::Scratch scratch_;
  Folder folder_{scratch_.path()};
};

TEST_F(SlowLock, IsTakenFromAHolderThatHasFallenSilent) {
  EXPECT_FALSE(Lock::holder(folder_));
  const Lock lock(folder_);
  EXPECT_NE(Lock::holder(folder_).value_or("far-node").find(std::to_string(getpid())),
            std::string::npos);
}

TEST_F(SlowLock, IsNotTakenFromALiveHolderWhoseClockIsBehind) {
  const std::jthread heartbeat([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); touch())
      std::this_thread::sleep_for(std::chrono::milliseconds(500));
  });
  EXPECT_TRUE(
      refuses<SystemError>([&] { Lock{folder_}; }, "process 12 on far-node (SLURM job 77)"));
}

}  // namespace
}  // namespace adsweep::store
