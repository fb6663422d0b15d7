#include "adsweep/dispatch/duration.hpp"
#include "adsweep/dispatch/process.hpp"
#include "adsweep/dispatch/session.hpp"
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

TEST(Session, ChoosesSrunsPluginByTheLibrary) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"Open MPI v4.1.4, package: Debian OpenMPI", "pmix"},
      {"MPICH Version: 4.0.2\nMPICH configure: --with-device=ch4:ofi", "pmi2"},
      {"MPICH Version: 4.2.0\nMPICH configure: --with-pmix=/usr/lib/pmix2", "pmix"},
      {"MPICH Version: 4.2.1\nMPICH configure: --with-pmix=no", "pmi2"},
      {"Intel(R) MPI Library 2021.9 for Linux* OS", "pmi2"},
      {"MPI VERSION : CRAY MPICH version 8.1.25", "cray_shasta"}};
  for (const auto& [library, plugin] : cases) EXPECT_EQ(srun_plugins(library).at(0), plugin);
  EXPECT_NE(mpi_library().find("MPI"), std::string::npos);
}

}  // namespace
}  // namespace adsweep::dispatch
