// Each way of saving a table is tried on both of its readers.

#include <fmt/format.h>

#include "adsweep/table/points.hpp"
#include "adsweep/table/reference.hpp"
#include "support/support.hpp"

namespace adsweep::table {
namespace {

/// The text has {0} and {1} for the two headings.
void expect_both_read(const std::string& text, const std::vector<double>& values) {
  const auto headed = [&](const char* first, const char* second) {
    return fmt::format(fmt::runtime(text), first, second);
  };
  SCOPED_TRACE(text);
  const Points table = parse_points(headed("x", "c0"), "t");
  const std::vector<ReferenceRow> rows = parse_reference(headed("name", "w_th"), "t", {});
  ASSERT_EQ(table.points.size(), values.size());
  ASSERT_EQ(rows.size(), values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    EXPECT_EQ(table.points[i].at, static_cast<double>(i + 1));
    EXPECT_EQ(table.points[i].value, values[i]);
    EXPECT_EQ(std::stod(rows[i].name), static_cast<double>(i + 1));
    EXPECT_EQ(rows[i].values[2].value, values[i]);
    EXPECT_EQ(rows[i].line, table.lines[i]);
  }
}

TEST(Sheet, BothReadersTakeEachLayout) {
  for (const char* text :
       {"# {0} {1}\n1 0.5\n2 -0.25 # a remark\n", "#\t{0}\t{1}\n1\t0.5\n2\t-0.25\n",
        "#\t{0}\t{1}\n7\t1\t0.5\n8\t2\t-0.25\n", "{1} against {0}\n{0};{1}\n1;0,5\n\n2;-0,25\n",
        "\"{0}\" \"{1}\"\n\"a\" 1 0.5\n\"b\" 2 -0.25\n",
        "{0} {1}\n 1.0E+00 5.0E-01\n 2.0E+00-2.5E-01\n", "{0} {1}\n1.00 0.50\n2.00-0.25\n",
        "{{{{\"{0}\", \"{1}\"}}, {{1, 1/2}}, {{2,\n -0.2\\\n5}}}}\n",
        "# {0}, {1}\ndata = [[1, 0.5],\n        [2, -0.25]]\n",
        "{0} {1}\n[[ 1.  0.5 ]\n [ 2. -0.25]]",
        "| {0} | {1} |\n|:--|--:|\n| 1 | 0.5 |\n| 2 | -0.25 |\n",
        "\\hline\n{0} & {1} \\\\ \\hline\n1 & $0.5$ \\\\\n2 & $-0.25$ \\\\\n\\end{{tabular}}",
        "{0} {1}\n1 0.5 +/- 0.1\n2 -0.25 ± 0.1\n"}) {
    expect_both_read(text, {0.5, -0.25});
  }
}

TEST(Sheet, BothReadersTakeEachSpellingOfANumber) {
  for (const char* cell : {"1/8", "1.25D-01", "np.float64(0.125)", "mpf('0.125')", "0.125 ± 0.001",
                           "0.125(1)", "1.25*10^-1", "$1.25 \\times 10^{{-1}}$", "0.125`20."}) {
    expect_both_read(std::string("{0},{1}\n1,") + cell, {0.125});
  }
  expect_both_read("{0} {1}\n1 5.87928270-105\n2 1.5+100", {5.87928270e-105, 1.5e100});
}

TEST(Sheet, AReferenceKeepsItsErrorAndItsRounding) {
  for (const std::string cell : {"0.6306 ± 0.0002", "6.306D-01+-2e-4", "$0.6306\\pm0.0002$"}) {
    const ReferenceValue read = parse_reference("name,w_th\nf," + cell, "", {})[0].values[2];
    EXPECT_EQ(read.value, 0.6306);
    EXPECT_EQ(read.error, 0.0002);
    EXPECT_NEAR(read.rounding, 5e-5, 1e-12);
  }
  EXPECT_EQ(parse_reference("name,w_th\n#1,0.5\n# a, note\n[a],0.6", "", {}).size(), 2U);
}

TEST(Sheet, NamedColumnsMayBeFollowedByFlagsButNotByNumbers) {
  const Points table = parse_points("# x y type\n 0 1 i\n 1 0 u\n 2 3 o\n", "t", {"x", "c0"});
  EXPECT_EQ(table.lines, (std::vector<std::size_t>{2, 4}));
  EXPECT_EQ(table.notices.at(0), "t: left out for lack of a number: line 3");
  EXPECT_TRUE(testing::refuses(
      [] {
        parse_points("7 0 1\n8 1 2\n", "t", {"x", "c0"});
      },
      "line 1: the header has 2 columns, but this line has 3"));
}

TEST(Sheet, NoRowOfNumbersIsLeftOut) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"z b\n0.0E+00 1.0E+00\n1.0E+002.0E+00\n", "line 3: the header has 2 columns"},
      {"z,b\n0,1\n1,2\n2.5.,3\n", "line 4: '2.5.' in the column z is not a number"},
      {"b,z\n1,0\n2,1\n3 2\n", "line 4: '3 2' is not parted"},
      {"z b\n0 1 0.1\n1 2 0.1\n", "line 2: the header has 2 columns, but this line has 3"},
      {"x,c0\nFoo[0],Foo[1]\n", "line 2: 'Foo[0]' in the column x is not a number"},
      {"x,c0\n0,1\n1,1/0\n", "line 3: '1/0' in the column c0"},
      {"# x c0\n0 1\n1 2\n\n# u c0\n2 3\n", "line 5: a second table begins"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(testing::refuses([&] { parse_points(bad.first, "t"); }, bad.second)) << bad.first;
  }
  EXPECT_TRUE(testing::refuses(
      [] { parse_reference("name,w_th,s_i\nf,1,2\nname,s_i,w_th\ng,2,1\n", "t", {}); },
      "line 3: a second table begins"));
}

}  // namespace
}  // namespace adsweep::table
