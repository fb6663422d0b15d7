#include "adsweep/parallel/pool.hpp"

#include <mpi.h>

#include <array>

namespace adsweep::parallel {
namespace {

enum Tag { work_tag, halt_tag, end_tag, report_tag };
/// A ticket, and its outcome or `abandoned`.
using Report = std::array<std::uint64_t, 2>;
constexpr std::uint64_t abandoned = ~std::uint64_t{0};

/// Each worker holds a second ticket, so that it need not wait for the sleeping master, but only
/// while this many remain for each. Near the end that would leave others idle.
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

void work_alone(std::span<const Ticket> queue, const Deadline& deadline, const Pool& pool) {
  const std::function<void()> poll = [&] {
    if (deadline.is_overdue()) throw Stopped();
    pool.idle();
  };
  for (const Ticket ticket : queue) {
    if (deadline.is_due()) throw Stopped();
    pool.finished(ticket, pool.perform(ticket, poll));
  }
}

void work(const Deadline& deadline, const Pool& pool) {
  constexpr double probe_interval = 0.02;
  double next_probe = 0;
  bool halted = false;
  std::exception_ptr failure;
  const std::function<void()> poll = [&] {
    if (const double now = deadline.elapsed(); now > next_probe) {
      next_probe = now + probe_interval;
      halted = halted || has_message(0, halt_tag, MPI_STATUS_IGNORE);
    }
    if (halted || deadline.is_overdue()) throw Stopped();
  };
  for (MPI_Status status{}; status.MPI_TAG != end_tag;) {
    wait_until([&] { return has_message(0, MPI_ANY_TAG, &status); });
    Report report{0, abandoned};
    MPI_Recv(report.data(), 1, MPI_UINT64_T, 0, status.MPI_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (status.MPI_TAG != work_tag) continue;
    try {
      if (!halted && !deadline.is_due()) report[1] = pool.perform(report[0], poll);
    } catch (const Stopped&) {
      halted = true;
    } catch (const std::exception&) {
      halted = true;
      failure = std::current_exception();
    }
    MPI_Send(report.data(), 2, MPI_UINT64_T, 0, report_tag, MPI_COMM_WORLD);
  }
  if (failure) std::rethrow_exception(failure);
}

/// Returns whether the whole queue was done.
bool serve(int ranks, std::span<const Ticket> queue, const Deadline& deadline, const Pool& pool) {
  std::vector<int> held(ranks);
  std::size_t next = 0, done = 0, outstanding = 0;
  bool stopping = false, halted = false;
  const auto supply = [&](int rank, int most) {
    const bool plenty = queue.size() - next > lookahead_margin * ranks;
    stopping = stopping || deadline.is_due();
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
      if (!halted && (deadline.is_overdue() || (stopping && !deadline.is_due()))) {
        for (int rank = 1; rank < ranks; ++rank) send(rank, halt_tag);
        halted = true;
      }
      pool.idle();
      return has_message(MPI_ANY_SOURCE, report_tag, &status);
    });
    Report report{};
    MPI_Recv(report.data(), 2, MPI_UINT64_T, status.MPI_SOURCE, report_tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    --held[status.MPI_SOURCE];
    --outstanding;
    stopping = stopping || report[1] == abandoned;
    supply(status.MPI_SOURCE, 2);
    if (report[1] == abandoned) continue;
    ++done;
    pool.finished(report[0], static_cast<int>(report[1]));
  }
  for (int rank = 1; rank < ranks; ++rank) send(rank, end_tag);
  return done == queue.size();
}

}  // namespace

void dispatch(const Team& team, std::span<const Ticket> queue, const Deadline& deadline,
              const Pool& pool) {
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
