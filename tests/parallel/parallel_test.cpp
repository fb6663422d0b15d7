#include "adsweep/base/numbers.hpp"
#include "adsweep/parallel/pool.hpp"
#include "support/support.hpp"

namespace adsweep::parallel {
namespace {

TEST(Team, RaisesEachKindOfFailureAsItWas) {
  const Team team;
  EXPECT_TRUE(testing::refuses([&] { team.together([] { throw InputError("bad"); }); }, "bad"));
  EXPECT_THROW(team.together([] { throw Stopped(); }), Stopped);
  EXPECT_THROW(team.together([] { throw std::logic_error(""); }), SystemError);
  EXPECT_THROW(team.together([] { throw 1; }), SystemError);
}

TEST(Pool, DoesTheQueueInOrderAndNeedsOnlyPerform) {
  const std::vector<Ticket> queue{3, 1, 2};
  std::vector<Ticket> done;
  Pool pool;
  EXPECT_TRUE(testing::refuses([&] { dispatch({}, queue, Deadline(infinity), pool); }, "perform"));
  pool.perform = [&](Ticket ticket, const auto& poll) {
    poll();
    done.push_back(ticket);
    return 0;
  };
  dispatch({}, queue, Deadline(infinity), pool);
  EXPECT_EQ(done, queue);
  EXPECT_THROW(dispatch({}, queue, Deadline(-1), pool), Stopped);
  EXPECT_EQ(done, queue);
}

TEST(Deadline, GivesTasksUnderWayASecond) {
  Deadline deadline(100);
  deadline.shorten_to(200);
  EXPECT_FALSE(deadline.is_due());
  deadline.shorten_to(-0.01);
  EXPECT_TRUE(deadline.is_due());
  EXPECT_FALSE(deadline.is_overdue());
  deadline.shorten_to(-2);
  EXPECT_TRUE(deadline.is_overdue());
}

}  // namespace
}  // namespace adsweep::parallel
