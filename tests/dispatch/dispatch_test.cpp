#include "adsweep/dispatch/duration.hpp"
#include "adsweep/dispatch/process.hpp"
#include "support/support.hpp"

namespace adsweep::dispatch {
namespace {

TEST(Duration, ReadsUnitsAndSlurmsForms) {
  const std::vector<std::pair<std::string, double>> cases{
      {"90s", 90},   {"1h30m", 5400},   {"2d", 172'800},   {"5", 300},
      {"5:30", 330}, {"1:00:00", 3600}, {"1-12", 129'600}, {"1-0:30", 88'200}};
  for (const auto& [text, seconds] : cases) EXPECT_EQ(parse_duration(text, 60), seconds) << text;
  for (const char* text : {"soon", "-5", "1:2:3:4", "5x"}) {
    EXPECT_TRUE(testing::refuses([&] { parse_duration(text, 1); }, text));
  }
}

TEST(Process, AQuotedWordComesThroughTheShellWhole) {
  for (const std::string word : {"a b", "it's", R"($HOME `x` "q" %j \)", "two\nlines", "*", "~"}) {
    EXPECT_EQ(run_program({"bash", "-c", "printf %s " + shell_quote(word)}).out, word);
  }
  EXPECT_EQ(run_program({"adsweep-has-no-such-program"}).status, 127);
}

}  // namespace
}  // namespace adsweep::dispatch
