#include "adsweep/dispatch/run.hpp"

#include <fmt/format.h>

#include "adsweep/base/text.hpp"
#include "adsweep/store/lock.hpp"
#include "adsweep/store/merge.hpp"
#include "isolation.hpp"
#include "plan.hpp"

namespace adsweep::dispatch {
namespace {

/// Counts finished tasks on the master, and tells the user and the folder now and then.
class Tally {
 public:
  Tally(const Plan& plan, const store::Folder& folder, const Deadline& clock,
        const RunObserver& observer)
      : plan_(&plan),
        folder_(&folder),
        clock_(&clock),
        observer_(&observer),
        progress_{plan.ok + plan.failed + plan.queue.size(), plan.ok + plan.failed, plan.failed},
        start_(clock.elapsed()) {
    for (const Ticket ticket : plan.queue) cost_left_ += plan.costs[ticket & ~suspect_bit];
  }

  void add(Ticket ticket, tuning::Cause cause) {
    const double cost = plan_->costs[ticket & ~suspect_bit];
    cost_done_ += cost;
    cost_left_ -= cost;
    ++progress_.done;
    if (cause != tuning::Cause::none) ++progress_.failed;
  }

  void report(bool over) {
    constexpr double show_interval = 0.1;
    constexpr double publish_interval = 2;
    const double now = clock_->elapsed();
    if (now < next_show_ && !over) return;
    next_show_ = now + show_interval;
    if (cost_done_ > 0)
      progress_.seconds_left = std::max(cost_left_, 0.0) * (now - start_) / cost_done_;
    observer_->progress(progress_, over);
    if (cost_done_ == 0 || (now < next_publish_ && !over)) return;
    next_publish_ = now + publish_interval;
    publish_pace(*folder_, progress_);
  }

  [[nodiscard]] const Progress& progress() const { return progress_; }

 private:
  const Plan* plan_;
  const store::Folder* folder_;
  const Deadline* clock_;
  const RunObserver* observer_;
  Progress progress_;
  double start_;
  double cost_done_ = 0, cost_left_ = 0, next_show_ = 0, next_publish_ = 0;
};

tuning::Result crashed(const std::string& how) {
  tuning::Result result;
  result.row.cause = tuning::Cause::crashed;
  result.row.message = how + "; check the limits on memory and CPU time, then use run --retry";
  return result;
}

/// Computes and stores one task. Returns its cause.
int perform(const store::Folder& folder, sweep::TaskId id, const sweep::Task& task, bool suspect,
            const std::function<void()>& poll) {
  const auto commit = [&](tuning::Result result) {
    const store::Record record = store::make_record(id, task, std::move(result));
    folder.commit(record);
    return static_cast<int>(record.result.row.cause);
  };
  const auto compute = [&](const tuning::Poll& between_steps) {
    try {
      return sweep::perform(task, between_steps);
    } catch (const store::Stopped&) {
      throw;
    } catch (const std::exception& error) {
      return crashed(fmt::format("the task failed: {}", error.what()));
    }
  };
  if (!suspect) return commit(compute(poll));
  std::string death;
  const auto cause = run_isolated([&] { return commit(compute({})); }, poll, death);
  return cause ? *cause : commit(crashed("the task killed its worker " + death));
}

void take_lock(std::optional<store::Lock>& lock, const store::Folder& folder,
               const store::Notify& notify) {
  folder.create();
  if (lock.emplace(folder).is_advisory()) {
    notify(
        "this file system has no file locks; the folder is guarded by a signed lock file instead");
  }
}

std::function<void()> stop_when_overdue(const Deadline& deadline) {
  return [&deadline] {
    if (deadline.is_overdue()) throw store::Stopped();
  };
}

}  // namespace

Progress run_sweep(const store::Team& team, const RunOptions& options,
                   const RunObserver& observer) {
  Deadline deadline(options.max_seconds);
  const store::Folder folder(options.folder);
  store::Manifest manifest;
  team.together([&] {
    if (team.leads()) manifest.sweep = read_input(options.sweep_file, sweep::largest_sweep_file);
  });
  manifest.sweep = team.broadcast(manifest.sweep);

  std::optional<sweep::SweepFile> file;
  std::optional<store::Lock> lock;
  team.together([&] {
    file = sweep::parse_sweep(manifest.sweep, options.sweep_file.string());
    manifest.settings = file->sweep.settings();
    if (!team.leads()) return;
    for (const std::string& notice : file->notices) observer.notify(notice);
    manifest.ids = file->sweep.ids();
    take_lock(lock, folder, observer.notify);
    deadline.shorten_to(seconds_allowed_by_job());
  });
  manifest.ids = store::from_bytes<sweep::TaskId>(team.broadcast(store::to_bytes(manifest.ids)));
  const sweep::Sweep& sweep = file->sweep;

  const Plan plan = make_plan(team, folder, sweep, manifest, options.retry, observer.notify);
  const int workers = std::max(1, team.size() - 1);
  if (team.leads()) {
    observer.notify(fmt::format("{} task{}: {} stored, {} to compute on {} worker{}", sweep.size(),
                                sweep.size() == 1 ? "" : "s", plan.ok + plan.failed,
                                plan.queue.size(), workers, workers > 1 ? "s" : ""));
  }
  Tally tally(plan, folder, deadline, observer);
  const auto close_report = [&] {
    if (team.leads() && !plan.queue.empty()) tally.report(true);
  };
  try {
    Logbook logbook(folder, team.rank());
    dispatch(team, plan.queue, deadline,
             {.perform =
                  [&](Ticket ticket, const std::function<void()>& poll) {
                    const std::size_t index = ticket & ~suspect_bit;
                    logbook.note(manifest.ids[index]);
                    return perform(folder, manifest.ids[index], sweep.task(index), index != ticket,
                                   poll);
                  },
              .finished = [&](Ticket ticket,
                              int cause) { tally.add(ticket, static_cast<tuning::Cause>(cause)); },
              .idle = [&] { tally.report(false); }});
  } catch (const std::exception&) {
    close_report();
    throw;
  }
  close_report();
  std::error_code ignored;
  if (team.leads()) std::filesystem::remove(folder.state_file(new_budgets), ignored);
  if (store::merge(team, folder, observer.notify, stop_when_overdue(deadline)) < sweep.size()) {
    throw SystemError(
        "task files were damaged or removed during the run; run it again to recompute them");
  }
  return tally.progress();
}

std::size_t merge_folder(const store::Team& team, const Path& root, const store::Notify& notify) {
  const store::Folder folder(root);
  std::optional<store::Lock> lock;
  team.together([&] {
    if (!team.leads()) return;
    folder.expect_results();
    if (std::filesystem::exists(folder.merged_file()) && folder.list().empty() &&
        !folder.manifest()) {
      throw InputError(printable(root.string()) +
                       " holds results.h5 but no task files, so there is nothing to merge");
    }
    take_lock(lock, folder, notify);
    std::ignore = folder.list(true);
  });
  const Deadline deadline(infinity);
  return store::merge(team, folder, notify, stop_when_overdue(deadline));
}

}  // namespace adsweep::dispatch
