#include "adsweep/dispatch/job_end.hpp"
#include "adsweep/dispatch/submit.hpp"
#include "support/support.hpp"

namespace adsweep::dispatch {
namespace {

TEST(NextStep, FollowsFromTheExitCodeAndTheFolder) {
  struct Case {
    JobEnd end;
    std::size_t done, failed;
    bool merged, requeue;
    int exit_code;
    std::string message;
  };
  const auto ended = [](int code) { return JobEnd{.exit_code = code, .max_requeues = 2}; };
  const std::vector<Case> cases{
      {ended(0), 10, 0, true, false, 0, "the sweep is complete"},
      {ended(1), 10, 1, true, false, 1, "the sweep is complete"},
      {ended(1), 10, 0, false, false, 3, "results.h5 is not up to date"},
      {ended(139), 10, 0, true, false, 139, "the run failed"},
      {ended(75), 10, 0, false, true, 75, "only the merge left"},
      {ended(75), 4, 0, false, true, 75, "6 tasks left"},
      {ended(137), 4, 0, false, true, 75, "requeueing"},
      {ended(3), 4, 0, false, false, 3, "submit it again"},
      {ended(0), 0, 0, false, false, 3, "no task got done"},
      {{.exit_code = 75, .done_before = 4, .max_requeues = 2}, 4, 0, false, false, 75, "no task"},
      {{.exit_code = 75, .terminated = true, .max_requeues = 2}, 4, 0, false, false, 75, "ended"},
      {{.exit_code = 75, .requeues = 2, .max_requeues = 2}, 4, 0, false, false, 75, "2 times"},
      {{.exit_code = 75, .launched = false, .max_requeues = 2}, 0, 0, false, false, 75, "set-up"}};
  for (const Case& c : cases) {
    FolderStatus status;
    status.progress.total = 10;
    status.progress.done = c.done;
    status.progress.failed = c.failed;
    status.merged = c.merged;
    const NextStep step = next_step(c.end, status);
    EXPECT_EQ(step.requeue, c.requeue) << c.message;
    EXPECT_EQ(step.exit_code, c.exit_code) << c.message;
    EXPECT_NE(step.message.find(c.message), std::string::npos) << step.message;
  }
}

TEST(Submission, IsCheckedBeforeAnythingIsWritten) {
  Submission good;
  good.sweep_file = SOURCE_DIR "/sweeps/table1.json";
  good.template_file = SOURCE_DIR "/jobscripts/job.sbatch.in";
  good.folder = "out";
  good.program = "adsweep";
  good.seconds = 90;
  good.launcher = "mpirun";
  EXPECT_NE(job_script(good, {}).find("--time=0:02:00"), std::string::npos);
  const std::vector<std::function<void(Submission&)>> faults{
      [](Submission& s) { s.folder.clear(); },    [](Submission& s) { s.program.clear(); },
      [](Submission& s) { s.ranks = 0; },         [](Submission& s) { s.seconds = missing; },
      [](Submission& s) { s.max_requeues = -1; }, [](Submission& s) { s.launcher = "aprun"; }};
  for (const auto& spoil : faults) {
    Submission bad = good;
    spoil(bad);
    EXPECT_TRUE(testing::refuses([&] { job_script(bad, {}); }, "a submission needs"));
  }
}

}  // namespace
}  // namespace adsweep::dispatch
