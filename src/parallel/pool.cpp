#include "adsweep/parallel/pool.hpp"

#include <mpi.h>

#include <exception>

namespace adsweep::parallel {
namespace {

enum Tag { work_tag, halt_tag, end_tag, report_tag };
/// What a worker sends back for each ticket.
struct Report {
  Ticket ticket = 0;
  double seconds = 0;
  int outcome = 0;
  bool done = false;  ///< false if the work was abandoned
};

/// Each worker is sent a second ticket in advance, so that it need not wait for the master to wake.
/// That stops once fewer than this many tickets remain per rank, since a ticket would then wait at
/// a busy worker while others are idle.
constexpr std::size_t lookahead_margin = 16;

/// Open MPI may need a second call to see a message that has arrived.
bool has_message(int source, int tag, MPI_Status* status) {
  int found = 0;
  for (int i = 0; i < 2 && found == 0; ++i) MPI_Iprobe(source, tag, MPI_COMM_WORLD, &found, status);
  return found != 0;
}

void send(int rank, Tag tag, Ticket ticket = 0) {
  MPI_Send(&ticket, 1, MPI_UINT64_T, rank, tag, MPI_COMM_WORLD);
}

/// Calls callbacks until the first one throws, and keeps its exception for later. A rank that left
/// the protocol at once would leave the others waiting.
class Guard {
 public:
  template <class Callback, class... Arguments>
  void call(const Callback& callback, Arguments... arguments) {
    if (failure_ || !callback) return;
    try {
      callback(arguments...);
    } catch (...) {
      failure_ = std::current_exception();
    }
  }
  [[nodiscard]] bool failed() const { return failure_ != nullptr; }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::exception_ptr failure_;
};

void work_alone(std::span<const Ticket> queue, const Deadline& deadline, const Pool& pool) {
  const std::function<void()> poll = [&] {
    if (deadline.is_overdue()) throw Stopped();
    if (pool.idle) pool.idle();
  };
  for (const Ticket ticket : queue) {
    if (deadline.is_due()) throw Stopped();
    const double start = deadline.elapsed();
    const int outcome = pool.perform(ticket, poll);
    if (pool.took) pool.took(ticket, deadline.elapsed() - start);
    if (pool.finished) pool.finished(ticket, outcome);
    if (pool.idle) pool.idle();
  }
}

void work(const Deadline& deadline, const Pool& pool) {
  constexpr double probe_interval = 0.02;
  double next_probe = 0;
  bool halted = false;
  const std::function<void()> poll = [&] {
    if (const double now = deadline.elapsed(); now > next_probe) {
      next_probe = now + probe_interval;
      halted = halted || has_message(0, halt_tag, MPI_STATUS_IGNORE);
    }
    if (halted || deadline.is_overdue()) throw Stopped();
  };
  Report report;
  const std::function<void()> perform = [&] {
    const double start = deadline.elapsed();
    try {
      report.outcome = pool.perform(report.ticket, poll);
      report.seconds = deadline.elapsed() - start;
      report.done = true;
    } catch (const Stopped&) {
      halted = true;
    }
  };
  Guard guard;
  for (MPI_Status status{}; status.MPI_TAG != end_tag;) {
    wait_until([&] {
      if (has_message(0, MPI_ANY_TAG, &status)) return true;
      guard.call(pool.waiting);
      return false;
    });
    report = {};
    MPI_Recv(&report.ticket, 1, MPI_UINT64_T, 0, status.MPI_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (status.MPI_TAG != work_tag) continue;
    if (!halted && !deadline.is_due()) guard.call(perform);
    MPI_Send(&report, sizeof report, MPI_BYTE, 0, report_tag, MPI_COMM_WORLD);
  }
  guard.rethrow();
}

/// Returns whether the whole queue was done.
bool serve(int ranks, std::span<const Ticket> queue, const Deadline& deadline, const Pool& pool) {
  std::vector<int> held(ranks);
  std::size_t next = 0, done = 0, outstanding = 0;
  bool stopping = false, halted = false;
  Guard guard;
  const auto supply = [&](int rank, int most) {
    const bool plenty = queue.size() - next > lookahead_margin * ranks;
    stopping = stopping || guard.failed() || deadline.is_due();
    if (stopping || next == queue.size() || held[rank] >= (plenty ? most : 1)) return;
    send(rank, work_tag, queue[next++]);
    ++held[rank];
    ++outstanding;
  };
  for (const int most : {1, 2}) {
    for (int rank = 1; rank < ranks; ++rank) supply(rank, most);
  }
  while (outstanding > 0) {
    MPI_Status status{};
    wait_until([&] {
      // A worker may give up for a reason of its own, such as a signal that only it got.
      if (!halted &&
          (guard.failed() || deadline.is_overdue() || (stopping && !deadline.is_due()))) {
        for (int rank = 1; rank < ranks; ++rank) send(rank, halt_tag);
        halted = true;
      }
      guard.call(pool.idle);
      return has_message(MPI_ANY_SOURCE, report_tag, &status);
    });
    Report report;
    MPI_Recv(&report, sizeof report, MPI_BYTE, status.MPI_SOURCE, report_tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    --held[status.MPI_SOURCE];
    --outstanding;
    stopping = stopping || !report.done;
    supply(status.MPI_SOURCE, 2);
    if (!report.done) continue;
    ++done;
    guard.call(pool.took, report.ticket, report.seconds);
    guard.call(pool.finished, report.ticket, report.outcome);
  }
  for (int rank = 1; rank < ranks; ++rank) send(rank, end_tag);
  guard.rethrow();
  return done == queue.size();
}

}  // namespace

void dispatch(const Team& team, std::span<const Ticket> queue, const Deadline& deadline,
              const Pool& pool) {
  team.together([&] {
    const bool works = team.size() == 1 || !team.leads();
    if (works && !pool.perform) throw InputError("a pool needs its callback 'perform'");
  });
  if (team.size() == 1) return work_alone(queue, deadline, pool);
  bool complete = true;
  team.together([&] {
    if (team.leads()) {
      complete = serve(team.size(), queue, deadline, pool);
    } else {
      work(deadline, pool);
    }
  });
  team.together([&] {
    if (!complete) throw Stopped();
  });
}

}  // namespace adsweep::parallel
