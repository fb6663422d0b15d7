#include "worker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/store/revision.hpp"

namespace adsweep::dispatch {
namespace {

tuning::Result crashed(const std::string& how) {
  tuning::Result result;
  result.row.cause = tuning::Cause::crashed;
  result.row.message = how + "; check the limits on memory and CPU time, then use run --retry";
  return result;
}

}  // namespace

Worker::Worker(Work work, int rank, const parallel::Deadline& clock)
    : work_(std::move(work)),
      clock_(&clock),
      logbook_(work_.files.folder, rank),
      reader_(work_.files, {}),
      writer_(work_.files.folder, work_.ids->size()) {}

/// An exception from the solver makes a row. One from `poll`, such as a full disk, is no fault of
/// the task and passes through.
tuning::Result Worker::compute(const sweep::Task& task, const tuning::Poll& poll) const {
  std::exception_ptr interruption;
  const tuning::Poll watched = [&] {
    try {
      if (poll) poll();
    } catch (...) {
      interruption = std::current_exception();
      throw;
    }
  };
  tuning::Result result;
  try {
    const auto& stand_in = work_.options->perform;
    result = stand_in ? stand_in(task, watched) : sweep::perform(task, watched);
  } catch (const parallel::Stopped&) {
    throw;
  } catch (const std::exception& error) {
    result = crashed(fmt::format("the task failed: {}", error.what()));
  }
  if (interruption) std::rethrow_exception(interruption);
  return result;
}

std::optional<store::Record> Worker::earlier_result(std::size_t index) {
  const auto range = std::equal_range(
      work_.earlier.begin(), work_.earlier.end(),
      store::Copy{.index = static_cast<std::uint32_t>(index)},
      [](const store::Copy& a, const store::Copy& b) { return a.index < b.index; });
  const std::span<const store::Copy> copies(range.first, range.second);
  std::optional<store::Record> earlier;
  reader_.for_each(copies, store::Detail::everything,
                   [&](std::optional<store::Record> record, const store::Copy& /*copy*/) {
                     // If every copy is damaged, a stand-in takes its revision. The new result then
                     // gets a higher revision, and so counts instead of the damaged copy.
                     earlier = record
                                   ? std::move(*record)
                                   : store::make_record(copies[0].id, work_.sweep->task(index),
                                                        crashed("its stored result was damaged"));
                     earlier->revision = copies[0].revision;
                   });
  return earlier;
}

int Worker::perform(parallel::Ticket ticket, const std::function<void()>& poll) {
  const std::size_t index = ticket & ~suspect_bit;
  const sweep::TaskId id = work_.ids->at(index);
  const double start = clock_->elapsed();
  logbook_.note(id);
  const sweep::Task task = work_.sweep->task(index);
  const std::optional<store::Record> earlier = earlier_result(index);
  const auto keep = [&](tuning::Result result) {
    store::Record record = store::make_record(id, task, std::move(result));
    if (earlier) record = store::supersede(*earlier, std::move(record));
    const int outcome =
        static_cast<int>(record.result.row.cause) + (record.failed_budgets != 0 ? kept_earlier : 0);
    writer_.add(std::move(record), start);
    return outcome;
  };

  if (ticket == index) {
    const int outcome = keep(compute(task, [&] {
      poll();
      commit_if_due();
    }));
    commit_if_due();
    return outcome;
  }
  commit();  // otherwise the child would store these results a second time
  const auto in_child = [&] {
    const int outcome = keep(compute(task, {}));
    commit();
    return outcome;
  };
  std::string death;
  const auto outcome = run_isolated(in_child, poll, death);
  return outcome ? *outcome : keep(crashed("the task killed its worker " + death));
}

}  // namespace adsweep::dispatch
