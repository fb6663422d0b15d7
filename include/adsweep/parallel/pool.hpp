#pragma once

#include <cstdint>
#include <span>

#include "adsweep/parallel/deadline.hpp"
#include "adsweep/parallel/team.hpp"

namespace adsweep::parallel {

/// A number that stands for a piece of work. The pool only passes it from the master to a worker.
using Ticket = std::uint64_t;

/// The callbacks of a pool. All but `perform` may be empty. An exception from any halts the pool.
struct Pool {
  /// Is called on a worker to do the work. The number that it returns is passed to `finished`. It
  /// must call `poll` often, which throws Stopped to abandon the work.
  std::function<int(Ticket, const std::function<void()>& poll)> perform;
  /// Is called on the master for each ticket that is done.
  std::function<void(Ticket, int)> finished;
  /// Is called on the master, again and again, while it waits for the workers.
  std::function<void()> idle;
  /// Is called on the master just before `finished`, with the seconds that the work took.
  std::function<void(Ticket, double)> took{};
  /// Is called on a worker, again and again, while it waits for a ticket.
  std::function<void()> waiting{};
};

/// Rank 0 hands the tickets out in order as workers become free. If it is the only rank, it does
/// the work itself. All ranks must call this. Unless all of the queue gets done, every rank throws
/// Stopped or the first failure.
void dispatch(const Team& team, std::span<const Ticket> queue, const Deadline& deadline,
              const Pool& pool);

}  // namespace adsweep::parallel
