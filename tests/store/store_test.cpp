#include <sstream>

#include "adsweep/store/csv.hpp"
#include "adsweep/store/formats.hpp"
#include "adsweep/store/lock.hpp"
#include "adsweep/store/task_file.hpp"
#include "support/support.hpp"

namespace adsweep::store {
namespace {

using testing::refuses;

Record example() {
  const sweep::Task task{"γ, \"odd\"", profile::define("1+x^2/2+b*x^3", {"b"}, {0.1})};
  return make_record(identify(task), task, perform(task));
}

std::string as_text(const Record& record) {
  std::ostringstream out;
  write_tuned_json(out, record);
  write_series_csv(out, record.result.series);
  return out.str();
}

TEST(TaskFile, GivesBackEveryBit) {
  Record record = example();
  record.result.row.s_f = {missing, infinity};
  const Record back =
      decode_task_file(encode_task_file(record), record.id, "f", Detail::everything);
  EXPECT_EQ(as_text(back), as_text(record));
  EXPECT_NE(as_text(back).find("\"s_f_err\": null"), std::string::npos);
  EXPECT_EQ(back.result.horizon.size(), record.result.horizon.size());
  EXPECT_NE(back.provenance.instruction_set, "");
}

TEST(Table, AddedColumnsFollowTheReleasedOnesAndAreStored) {
  Record record = make_record(1, {"n", profile::define("1+tau0*x^2", {"tau0"}, {2})});
  record.warning = "two readings";
  record.tau0 = 0.25;
  record.eps0 = 3;
  record.settings.until_w = 4;
  record.result.row.method_discrepancy = 0.5;
  const Table table{{decode_task_file(encode_task_file(record), 1, "f", Detail::row)}};
  std::ostringstream csv, text;
  write_table(csv, table, Format::csv);
  EXPECT_NE(
      csv.str().find(",stretch,cause,message,until_w,warning,row_tau0,eps0,method_discrepancy"),
      std::string::npos);
  EXPECT_NE(csv.str().find(",4,two readings,0.25,3,0.5"), std::string::npos);
  write_table(text, table, Format::text);
  EXPECT_NE(text.str().find("n has a warning: two readings"), std::string::npos);
}

TEST(TaskFile, AnyFlippedBitOrCutIsNoticed) {
  const Record record = example();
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
  folder.create();
  Record record = example();
  for (const tuning::Cause cause : {tuning::Cause::crashed, tuning::Cause::none}) {
    record.result.row.cause = cause;
    folder.commit(record);
    ASSERT_EQ(folder.list().size(), 1U);
    EXPECT_EQ(folder.list()[0].cause, cause);
  }
}

TEST(Lock, AHolderOnAnotherHostCountsUntilItFallsSilent) {
  const testing::Scratch scratch;
  const Folder folder(scratch.path());
  folder.create();
  write_atomically(folder.state_file("lock"), "far-node\n12\n34\n77/0\n");
  EXPECT_TRUE(refuses<SystemError>([&] { Lock{folder}; }, "process 12 on far-node (SLURM job 77)"));
  std::filesystem::last_write_time(
      folder.state_file("lock"),
      std::filesystem::file_time_type::clock::now() - std::chrono::minutes(2));
  EXPECT_FALSE(Lock::holder(folder));
  const Lock lock(folder);
  EXPECT_TRUE(Lock::holder(folder));
}

TEST(Formats, RoundsAValueByItsError) {
  EXPECT_EQ(round_by_error({0.788612, 2.4e-5}), "0.78861(3)");
  EXPECT_EQ(round_by_error({0.788612, 9.5e-5}), "0.7886(1)");
  EXPECT_EQ(round_by_error({123.4, 21}), "120(30)");
  EXPECT_EQ(round_by_error({}), "");
}

TEST(Csv, TextIsNeverAFormulaAndReadsBack) {
  for (const std::string text : {"=1+1", "+x", "-x^2+1", "@SUM(A1)", "a,\"b\"\nc"}) {
    const std::string cell = csv_text(text);
    EXPECT_TRUE(cell[0] == '\'' || cell[0] == '"') << cell;
    EXPECT_EQ(split_csv(cell, ',', "f")[0].cells[0], text);
  }
}

TEST(Reference, ReadsWhatSpreadsheetsSave) {
  const Notify silent = [](const std::string& /*message*/) {};
  for (const char* bytes :
       {"name,w_th\n23,0.6306\n", "Table I\r\n\r\nName;W_TH;\r\n23;0,6306;\r\n;;\r\n",
        "\xEF\xBB\xBFw_th\tname\n\"6.306E-01\"\t 23 \n"}) {
    const auto rows = parse_reference(bytes, "r.csv", silent);
    ASSERT_EQ(rows.size(), 1U);
    EXPECT_EQ(rows[0].name, "23");
    EXPECT_EQ(rows[0].values[2].value, 0.6306);
    EXPECT_NEAR(rows[0].values[2].rounding, 5e-5, 1e-12);
  }
  EXPECT_TRUE(
      refuses([&] { parse_reference("name,w_th\n23,0,63\n", "r.csv", silent); }, "r.csv, line 2"));
}

TEST(Reference, ReadsAnErrorInBrackets) {
  const Notify silent = [](const std::string& /*message*/) {};
  for (const std::string cell : {"0.6306(12)", "6.306(12)e-1"}) {
    const ReferenceValue read = parse_reference("name,w_th\n23," + cell, "", silent)[0].values[2];
    EXPECT_DOUBLE_EQ(read.value, 0.6306);
    EXPECT_DOUBLE_EQ(read.error, 0.0012);
  }
  for (const std::string cell : {"0.63()", "0.63(1", "0.6(3)1", "(1)"}) {
    EXPECT_TRUE(refuses([&] { parse_reference("name,w_th\n23," + cell, "", silent); }, cell));
  }
}

}  // namespace
}  // namespace adsweep::store
