#include <vector>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/hash.hpp"
#include "adsweep/base/numbers.hpp"
#include "adsweep/base/numerics.hpp"
#include "adsweep/base/text.hpp"
#include "support/support.hpp"

namespace adsweep {
namespace {

using namespace std::string_literals;

TEST(Encoding, EveryEncodingGivesTheSameText) {
  for (const std::string& bytes :
       {"a\xCE\xB3\n"s, "\xEF\xBB\xBF\x61\xCE\xB3\r\n"s, "\xFF\xFE\x61\0\xB3\x03\r\0\n\0"s,
        "\xFE\xFF\0\x61\x03\xB3\0\r"s, "\xFF\xFE\0\0\x61\0\0\0\xB3\x03\0\0\n\0\0\0"s}) {
    EXPECT_EQ(decode_text(bytes, "f").text, "aγ\n");
    EXPECT_EQ(decode_text(bytes, "f").notice, "");
  }
}

TEST(Encoding, ACodePageIsAssumedAloud) {
  const DecodedText decoded = decode_text("x\xB2", "f");
  EXPECT_EQ(decoded.text, "x²");
  EXPECT_NE(decoded.notice.find("1252"), std::string::npos);
}

TEST(Text, OnlyAWholeFiniteNumberIsANumber) {
  EXPECT_EQ(parse_number(" +1.5e-3 "), 1.5e-3);
  EXPECT_EQ(parse_number("−2"), -2);
  for (const char* text : {"", "1x", "1,5", "nan", "inf", "1e999", "0x10", "--1"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
}

TEST(Text, SuggestsOnlyWhatIsNear) {
  EXPECT_EQ(suggestion("lapes", {"name", "lapses"}), " Did you mean 'lapses'?");
  EXPECT_EQ(suggestion("cohs", {"cos", "cosh"}), " Did you mean 'cosh'?");
  EXPECT_EQ(suggestion("--tol", {"--tolerance"}), " Did you mean '--tolerance'?");
  EXPECT_EQ(suggestion("colour", {"name", "lapses"}), "");
}

TEST(Hash, IsXxh64) { EXPECT_EQ(hash(""), 0xEF46DB3751D8E999U); }

TEST(Numerics, InterpolationIsExactOnPolynomials) {
  const std::vector<double> x{0, 0.1, 0.3, 0.7, 0.8, 1.5};
  std::vector<double> y = x;
  for (double& value : y) value = value * value * value - value;
  EXPECT_NEAR(interpolate(x, y, 0.5, 4), -0.375, 1e-15);
}

TEST(Numerics, FindsARootOrSaysThereIsNone) {
  EXPECT_NEAR(find_root([](double x) { return std::cos(x); }, 1, 2), pi / 2, 1e-12);
  EXPECT_TRUE(std::isnan(find_root([](double x) { return 1 + x; }, 1, 2)));
}

TEST(Files, AFailedWriteLeavesNothingBehind) {
  const testing::Scratch scratch;
  make_folder(scratch.path() / "taken/inner");
  EXPECT_TRUE(testing::refuses<SystemError>(
      [&] { write_atomically(scratch.path() / "taken", "x"); }, "taken"));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path()), {}), 1);
}

}  // namespace
}  // namespace adsweep
