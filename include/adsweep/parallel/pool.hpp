#pragma once

#include <cstdint>
#include <span>

#include "adsweep/parallel/deadline.hpp"
#include "adsweep/parallel/team.hpp"

namespace adsweep::parallel {

/// Names a piece of work. The pool gives it no meaning.
using Ticket = std::uint64_t;

/// The callbacks of a pool. All but `perform` may be empty. An exception from any halts the pool.
struct Pool {
  /// On a worker: does the work, and returns a small number for the master. It must call `poll`
  /// often, which throws Stopped to abandon the work.
  std::function<int(Ticket, const std::function<void()>& poll)> perform;
  /// On the master, for each ticket that is done.
  std::function<void(Ticket, int)> finished;
  /// On the master, whenever it has a moment.
  std::function<void()> idle;
  /// On the master, just before `finished`: the seconds that the ticket took.
  std::function<void(Ticket, double)> took{};
  /// On a worker, again and again while it waits for a ticket.
  std::function<void()> waiting{};
};

/// Rank 0 hands the queue out in order, on demand; alone, it does the work itself. Collective.
/// Unless all of the queue gets done, every rank throws Stopped or the first failure.
void dispatch(const Team& team, std::span<const Ticket> queue, const Deadline& deadline,
              const Pool& pool);

}  // namespace adsweep::parallel
