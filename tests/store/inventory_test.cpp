#include "adsweep/store/inventory.hpp"

#include "adsweep/store/merge.hpp"
#include "adsweep/store/upkeep.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "support/records.hpp"

namespace adsweep::store {
namespace {

/// A folder for a sweep of six tasks.
class Stored : public ::testing::Test {
 protected:
  using Cause = tuning::Cause;

  void SetUp() override {
    folder_.create();
    adopt(6);
  }
  void adopt(std::size_t tasks) {
    const std::string text = testing::family_sweep(tasks);
    ids_ = sweep::parse_sweep(text, "").sweep.ids();
    folder_.set_manifest({{}, ids_, text});
  }
  /// Stores tasks in one batch. The second sample of task i has tau = i + 0.123.
  void store(const std::vector<std::size_t>& indices, Cause cause = Cause::none, int revision = 0) {
    std::vector<Record> records;
    for (const std::size_t i : indices) {
      records.push_back(testing::record(ids_[i], cause, revision));
      records.back().result.series[1].tau = mark_of(i);
    }
    folder_.commit_batch(records);
  }
  static double mark_of(std::size_t index) { return static_cast<double>(index) + 0.123; }
  static void spoil(const Path& file, std::string_view part) {
    std::string bytes = read_bytes(file).value();
    bytes.at(bytes.find(part)) ^= 1;
    write_atomically(file, bytes, false);
  }
  void spoil_row(const Path& file, std::size_t index) {
    spoil(file, sweep::to_string(ids_[index]));
  }
  static void spoil_series(const Path& file, std::size_t index) {
    spoil(file, parallel::to_bytes(std::vector{mark_of(index)}));
  }
  /// For each task, 'o' if it is ok, 'x' if it is otherwise done, and else '-'.
  [[nodiscard]] std::string done() const {
    const Inventory inventory(folder_, Inventory::Scope::quick, {});
    std::string text;
    for (const sweep::TaskId id : ids_) {
      const Copy* copy = inventory.done(id);
      text += copy == nullptr ? '-' : copy->cause == Cause::none ? 'o' : 'x';
    }
    return text;
  }
  [[nodiscard]] static std::vector<std::string> contents(const Path& source) {
    std::vector<std::string> all;
    read_results(source, Detail::everything,
                 [&](const Record& record) { all.push_back(testing::bits(record)); }, {});
    return all;
  }
  [[nodiscard]] bool current() const { return is_merged(folder_, 0); }
  [[nodiscard]] Path only_batch() const { return folder_.batch_file(folder_.list_batches().at(0)); }

  testing::Scratch scratch_;
  Folder folder_{scratch_.path()};
  std::vector<sweep::TaskId> ids_;
  parallel::Team team_;
};

TEST_F(Stored, FilesBatchesAndMergedRowsAllCount) {
  store({3, 0});
  merge(team_, folder_, {});
  remove(only_batch());
  store({1}, Cause::grazing);
  folder_.commit(testing::record(ids_[5]));
  EXPECT_EQ(done(), "ox-o-o");
  const auto before = contents(folder_.root());
  EXPECT_EQ(before.size(), 4U);
  EXPECT_FALSE(current());
  EXPECT_EQ(merge(team_, folder_, {}), 4U);
  EXPECT_TRUE(current());
  EXPECT_EQ(contents(folder_.merged_file()), before);
}

TEST_F(Stored, TheHighestRevisionCountsWhereverItLies) {
  store({0, 1}, Cause::budget, 1);
  store({0}, Cause::crashed, 0);
  merge(team_, folder_, {});
  folder_.commit(testing::record(ids_[1], Cause::budget, 2));
  EXPECT_FALSE(current());
  merge(team_, folder_, {});
  EXPECT_TRUE(current());
  EXPECT_EQ(find_result(folder_.merged_file(), sweep::to_string(ids_[0]), {}).revision, 1);
  EXPECT_EQ(find_result(folder_.merged_file(), sweep::to_string(ids_[1]), {}).revision, 2);
}

TEST_F(Stored, BeingCurrentFollowsTheSweepAndNoFileTime) {
  store({0, 1});
  merge(team_, folder_, {});
  last_write_time(folder_.merged_file(),
                  std::filesystem::file_time_type::clock::now() - std::chrono::hours(9));
  EXPECT_TRUE(current());
  adopt(1);
  EXPECT_FALSE(current());
}

TEST_F(Stored, AMergedBatchIsNotOpenedUntilARowIsDamaged) {
  store({0, 1, 2});
  merge(team_, folder_, {});
  const auto whole = contents(folder_.root());
  EXPECT_TRUE(Inventory(folder_, Inventory::Scope::quick, {}).files().batches.empty());
  spoil_series(folder_.merged_file(), 2);
  EXPECT_EQ(contents(folder_.root()), whole);
  spoil_row(folder_.merged_file(), 1);
  EXPECT_EQ(done(), "ooo---");
  EXPECT_FALSE(current());
}

TEST_F(Stored, ATaskThatLeftTheSweepIsFoundWhenItReturns) {
  store({0, 5});
  merge(team_, folder_, {});
  adopt(3);
  EXPECT_EQ(compact(team_, folder_, {}).kept, 1U);
  adopt(6);
  EXPECT_EQ(done(), "o----o");
}

TEST_F(Stored, CompactingLosesNothingAndOneDamagedRowCostsOne) {
  store({0, 1, 2});
  folder_.commit(testing::record(ids_[4], Cause::grazing));
  const auto whole = contents(folder_.root());
  const Compaction counts = compact(team_, folder_, {});
  EXPECT_EQ(counts.rows, 4U);
  EXPECT_EQ(counts.removed, 2U);
  EXPECT_TRUE(list_folder(folder_.root() / "tasks").empty());
  EXPECT_EQ(contents(folder_.root()), whole);

  spoil_row(folder_.merged_file(), 1);
  const std::string damaged = read_bytes(folder_.merged_file()).value();
  EXPECT_EQ(done(), "o-o-x-");
  EXPECT_EQ(contents(folder_.merged_file()).size(), 3U);
  EXPECT_EQ(merge(team_, folder_, {}), 3U);
  EXPECT_EQ(read_bytes(folder_.root() / "earlier/results.h5.1"), damaged);
}

TEST_F(Stored, CompactingFirstMendsADamagedSeriesFromTheTaskFiles) {
  store({0, 1});
  merge(team_, folder_, {});
  const auto whole = contents(folder_.merged_file());
  spoil_series(folder_.merged_file(), 1);
  EXPECT_EQ(compact(team_, folder_, {}).removed, 1U);
  EXPECT_EQ(contents(folder_.merged_file()), whole);
}

TEST_F(Stored, MendingSavesTheSoundRowsOfADamagedBatch) {
  store({0, 1, 2, 3});
  spoil_row(only_batch(), 1);
  mend(team_, folder_, false, {});
  EXPECT_EQ(done(), "o-oo--");
  spoil_series(only_batch(), 3);
  mend(team_, folder_, false, {});
  EXPECT_EQ(done(), "o-oo--");
  mend(team_, folder_, true, {});
  EXPECT_EQ(done(), "o-o---");
  EXPECT_EQ(list_folder(folder_.root() / "damaged").size(), 2U);
}

TEST_F(Stored, AReaderOutlivesACompaction) {
  adopt(600);  // more than a Reader takes at once
  std::vector<std::size_t> all(600);
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = i;
  store({all.begin(), all.end() - 1});
  store({all.back()});
  std::size_t read = 0;
  read_results(folder_.root(), Detail::everything,
               [&](const Record& /*record*/) {
                 if (read++ == 0) compact(team_, folder_, {});
               },
               {});
  EXPECT_EQ(read, 600U);
}

TEST_F(Stored, AStoppedMergeLeavesTheFolderAsItWas) {
  store({0, 1});
  compact(team_, folder_, {});
  store({2});
  const auto before = read_bytes(folder_.merged_file());
  const std::size_t names = list_folder(folder_.root()).size();
  for (int stop = 0; stop < 6; ++stop) {
    const auto poll = [left = stop]() mutable {
      if (left-- == 0) throw parallel::Stopped();
    };
    EXPECT_THROW(merge(team_, folder_, {}, poll), parallel::Stopped);
    EXPECT_EQ(read_bytes(folder_.merged_file()), before);
    EXPECT_EQ(list_folder(folder_.root()).size(), names);
  }
}

}  // namespace
}  // namespace adsweep::store
