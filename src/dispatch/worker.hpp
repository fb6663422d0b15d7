#pragma once

#include "adsweep/dispatch/run.hpp"
#include "adsweep/store/writer.hpp"
#include "isolation.hpp"
#include "plan.hpp"

namespace adsweep::dispatch {

/// A worker reports a task's outcome as one number: the Cause of the result that it stored, plus
/// this constant if it kept an earlier result because the new one was worse.
inline constexpr int kept_earlier = 32;
static_assert(tuning::cause_infos.size() <= kept_earlier);

/// What every rank knows of a run.
struct Work {
  const RunOptions* options;
  const sweep::Sweep* sweep;
  const std::vector<sweep::TaskId>* ids;
  store::Files files;
  std::vector<store::Copy> earlier;  ///< see Plan
};

/// Computes and stores the tasks of one rank.
class Worker {
 public:
  Worker(Work work, int rank, const parallel::Deadline& clock);

  /// Computes and stores one task, and returns its outcome; see kept_earlier.
  int perform(parallel::Ticket ticket, const std::function<void()>& poll);
  /// Stores the finished tasks that have waited long enough.
  void commit_if_due() { writer_.commit_if_due(clock_->elapsed()); }
  void commit() { writer_.commit(); }

 private:
  [[nodiscard]] tuning::Result compute(const sweep::Task& task, const tuning::Poll& poll) const;
  std::optional<store::Record> earlier_result(std::size_t index);

  Work work_;
  const parallel::Deadline* clock_;
  Logbook logbook_;
  store::Reader reader_;
  store::Writer writer_;
};

}  // namespace adsweep::dispatch
