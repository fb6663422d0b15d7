#include "adsweep/table/points.hpp"

#include "adsweep/base/numbers.hpp"
#include "support/support.hpp"

namespace adsweep::table {
namespace {

std::vector<double> numbers_in(const std::string& text,
                               const std::vector<std::string>& columns = {}) {
  std::vector<double> numbers;
  for (const auto [at, value] : parse_points(text, "t.csv", columns).points)
    numbers.insert(numbers.end(), {at, value});
  return numbers;
}

const std::vector<double> expected{0, 1, 0.5, 1.125, 9, 1234.5};

TEST(Points, AreReadAsPeopleSaveThem) {
  for (const char* text :
       {"x,c0\n0,1\n0.5,1.125\n9,1234.5\n", "x,c0\n０,１\n０．５,1.125\n9,1234.5",
        "\xEF\xBB\xBFsep=;\r\nX;C0\r\n0;1\r\n0,5;1,125\r\n9;1.234,5\r\n;\r\n",
        "My C0 against x\n\nC_0(x)\tnote\tx\n1\t\t0\n1.125\tgood\t.5\n1 234.5\t\t9\nSource: mine",
        "# x c0\n0.0e+00,1.0e+00\n5.0e-01,1.125e+00\n# more\n9.0e+00,1.2345e+03\n",
        "   x      C0\n 0.0D+00  1.0D+00\n 5.0D-01  1.125D0\n 9.  1.2345*^3\n",
        "\"\",\"x\",\"c0\"\n\"1\",0,1\n\"2\",\"0.5\",1.125\n\"3\",1,NA\n\"4\",9,\"1,234.5\"\n",
        "x,c0,note\n0,1,\"two\nlines\"\n0.5,1.125\nx,c0,note\n9,1234.5,5\" wide\n",
        "| x | c0 |\n|---|---|\n| 0 | 1 |\n| 0.5 | 1.125 |\n| 9 | 1234.5 |\n"}) {
    EXPECT_EQ(numbers_in(text), expected) << text;
  }
  EXPECT_EQ(numbers_in("7 0 1\n7 0.5 1.125\n7 9 1234.5", {"other", "x", "c0"}), expected);
}

TEST(Points, TheHeaderSaysWhatTheyAre) {
  EXPECT_EQ(numbers_in("u,c0\n2,3\n"), (std::vector{2 * gamma_scale, 3.0}));
  EXPECT_EQ(numbers_in("u,x,c0\n1,2,3\n"), (std::vector{2.0, 3.0}));
  EXPECT_EQ(parse_points("z,b(z)\n0,−3\n", "t.csv").kind, profile::Kind::b);
}

TEST(Points, WhatIsLeftOutIsNamed) {
  const Points table = parse_points("x,c0\n0,1\n1,nan\n2,3\nTotal,4\n", "t.csv");
  EXPECT_EQ(table.notices,
            std::vector<std::string>{"t.csv: left out for lack of a number: lines 3, 5"});
}

TEST(Points, RefusalsNameThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"0,1\n1,2\n", "--columns x,c0"},
      {"", "no header"},
      {"x,c0\n", "no rows"},
      {"x,c0 (%)\n0,100\n", "no header"},
      {"x,c0\n0,1\n0,5,1,125\n", "line 3: the header has 2 columns, but this line has 4"},
      {"x a c0\n0 5 1\n1 2\n", "line 3: the header has 3 columns"},
      {"x,c0\n0,1\n1,1.O5\n", "line 3: '1.O5' in the column c0 is not a number"},
      {"x,c0\n0,1\nl,2\n2,3\n", "line 3: 'l' in the column x"},
      {"x;c0\n0;1\n2;1,234\n", "decimals or thousands"},
      {"x;c0\n0,5;1,1\n0.6;1,2\n", "line 3: '0.6' in the column x has another decimal mark"},
      {"x,c0,C0\n0,1,1\n", "repeated"},
      {"z,B\n0,1\n", "not B"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(testing::refuses([&] { numbers_in(bad.first); }, bad.second)) << bad.first;
    EXPECT_TRUE(testing::refuses([&] { numbers_in(bad.first); }, "t.csv"));
  }
}

}  // namespace
}  // namespace adsweep::table
