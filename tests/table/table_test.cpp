#include <sstream>

#include "adsweep/store/task_file.hpp"
#include "adsweep/table/csv.hpp"
#include "adsweep/table/formats.hpp"
#include "support/records.hpp"

namespace adsweep::table {
namespace {

using store::Detail;
using store::make_record;
using testing::refuses;

Record member(const std::vector<std::pair<std::string, double>>& parameters, double w_th) {
  Record record = testing::record(hash(fmt::format("{}", w_th)));
  record.name = "f";
  record.parameters = parameters;
  record.result.row.w_th = {w_th, 1e-6};
  return record;
}

std::string written(const Table& table, Format format) {
  std::ostringstream out;
  write_table(out, table, format);
  return out.str();
}

/// The verdict on w_th in each row, and then the messages.
std::string verdicts(const std::vector<Record>& rows, const std::string& csv) {
  std::string text, said;
  const Notify notify = [&](const std::string& message) { said += message; };
  for (const ComparedRow& row : compare(rows, parse_reference(csv, "r.csv", {}), 0, notify)) {
    text.append(name_of(row[2].verdict)).append(";");
  }
  return text + said;
}

TEST(PackedRows, GiveBackEveryField) {
  Record full = testing::filled_record();
  PackedRows rows;
  rows.add(testing::record(7));
  rows.add(testing::record(8));
  rows.replace(0, full);
  full.result = {full.result.row, {}, {}, {}, {}};
  EXPECT_EQ(testing::bits(rows.at(0)), testing::bits(full));
  EXPECT_EQ(rows.view().subset({1, 0})[0].id, 8U);
}

TEST(Table, SortsAndSelects) {
  std::vector<Record> rows{member({{"a", 1}}, 0.5), member({}, 0.6), member({{"a", 3}}, 0.7),
                           member({{"a", 2}}, 0.8)};
  const auto w_th = [&] { return written({rows, named_columns(rows, {"w_th"})}, Format::csv); };
  sort_rows(rows, {"a:desc"});
  EXPECT_EQ(w_th(), "w_th\n0.7\n0.8\n0.5\n0.6\n");
  select_rows(rows, {"a>=2", "w_th!=0.7"});
  EXPECT_EQ(w_th(), "w_th\n0.8\n");
}

TEST(Table, AWideFamilyStaysReadableAndWholeForPrograms) {
  std::vector<std::pair<std::string, double>> parameters(30);
  for (int i = 0; i < 30; ++i) parameters[i] = {fmt::format("c{}", i), 0.123456789 + i};
  const Record row = member(parameters, 0.5);
  EXPECT_EQ(label(row), "f[id=" + sweep::to_string(row.id) + "]");
  EXPECT_TRUE(fits_label(row, label(row)));
  EXPECT_TRUE(fits_label(row, full_label(row)));
  EXPECT_FALSE(fits_label(member(parameters, 0.6), label(row)));
  const std::string text = written({{row}}, Format::text);
  EXPECT_LT(text.find('\n'), 120U);
  EXPECT_NE(text.find(sweep::to_string(row.id)), std::string::npos);
  EXPECT_NE(text.find("too many parameters"), std::string::npos);
  EXPECT_NE(written({{row}}, Format::csv).find(",c28,c29,lapse,"), std::string::npos);
  EXPECT_EQ(verdicts({row}, "name,w_th\n\"" + full_label(row) + "\",0.5\n"), "agrees;");
}

TEST(Comparison, MatchesHeadingsAsPeopleWriteThem) {
  const std::vector<Record> rows{member({{"alpha", 1}}, 0.5), member({{"alpha", 2}}, 0.7)};
  for (const std::string heading : {"alpha", "ALPHA", "α", "$\\alpha$"}) {
    EXPECT_EQ(verdicts(rows, "Name," + heading + ",$w_{\\rm th}$\nf,2,0.7\nf,1,0.5\n"),
              "agrees;agrees;");
  }
  for (const std::string heading : {"τ_th", "$\\tau_{\\mathrm{th}}$", "Tau th"}) {
    const auto values = parse_reference("name,T_th," + heading + "\nf,1,2\n", "", {})[0].values;
    EXPECT_EQ(values[3].value, 2) << heading;
    EXPECT_EQ(values[4].value, 1) << heading;
  }
}

TEST(Comparison, AParameterThatIsNoNumberMatchesNoRow) {
  const std::vector<Record> rows{member({{"a", 0.5}}, 0.5)};
  EXPECT_EQ(verdicts(rows, "name,a,w_th\nf,1/2,0.5\nf,1/3,0.7\nf,about 3,0.9\n"),
            "agrees;2 of the reference's 3 rows match no row here, the first at line 3");
}

TEST(Comparison, TellsParametersApartByCaseAndListsUnusedHeadings) {
  const std::vector<Record> rows{member({{"a", 1}, {"A", 2}}, 0.5),
                                 member({{"a", 2}, {"A", 1}}, 0.7)};
  EXPECT_EQ(verdicts(rows, "name,A,w_th,w_th error,t_iso\nf,1,0.7,0,3\nf,2,0.4,0,3\n"),
            "differs;agrees;these columns of the reference are not used: t_iso");
}

TEST(Table, AddedColumnsFollowTheReleasedOnesAndAreStored) {
  Record record = make_record(1, {"n", profile::define("1+tau0*x^2", {"tau0"}, {2})});
  record.warning = "two readings";
  record.tau0 = 0.25;
  record.eps0 = 3;
  record.settings.until_w = 4;
  record.result.row.method_discrepancy = 0.5;
  const Table table{
      {store::decode_task_file(store::encode_task_file(record), 1, "f", Detail::row)}};
  std::ostringstream csv, text;
  write_table(csv, table, Format::csv);
  EXPECT_NE(
      csv.str().find(",stretch,cause,message,until_w,warning,row_tau0,eps0,method_discrepancy"),
      std::string::npos);
  EXPECT_NE(csv.str().find(",4,two readings,0.25,3,0.5"), std::string::npos);
  write_table(text, table, Format::text);
  EXPECT_NE(text.str().find("n has a warning: two readings"), std::string::npos);
}

TEST(Formats, RoundsAValueByItsError) {
  EXPECT_EQ(round_by_error({0.788612, 2.4e-5}), "0.78861(3)");
  EXPECT_EQ(round_by_error({0.788612, 9.5e-5}), "0.7886(1)");
  EXPECT_EQ(round_by_error({123.4, 21}), "120(30)");
  EXPECT_EQ(round_by_error({1.0 / 3, 7e-17}), "0.333333");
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
}  // namespace adsweep::table
