#include "adsweep/dispatch/run.hpp"

#include <fmt/format.h>

#include "adsweep/base/text.hpp"
#include "adsweep/store/lock.hpp"
#include "adsweep/store/merge.hpp"
#include "forecast.hpp"
#include "worker.hpp"

namespace adsweep::dispatch {
namespace {

using parallel::Deadline;
using parallel::Team;
using parallel::Ticket;
using store::tell;

/// Counts finished tasks on the master, and tells the user and the folder now and then.
class Tally {
 public:
  Tally(const Plan& plan, int workers, const store::Folder& folder, const Deadline& clock,
        const RunObserver& observer)
      : plan_(&plan),
        folder_(&folder),
        clock_(&clock),
        observer_(&observer),
        progress_{plan.ok + plan.failed + plan.queue.size(), plan.ok + plan.failed, plan.failed},
        forecast_(workers) {
    for (const Ticket ticket : plan.queue) {
      forecast_.expect(plan.groups[ticket & ~suspect_bit], plan.costs[ticket & ~suspect_bit]);
    }
  }

  void time(Ticket ticket, double seconds) {
    const std::size_t index = ticket & ~suspect_bit;
    forecast_.finish(plan_->groups[index], plan_->costs[index], seconds, clock_->elapsed());
  }

  void count(int outcome) {
    ++progress_.done;
    if (outcome >= kept_earlier) ++kept_;
    if (static_cast<tuning::Cause>(outcome % kept_earlier) != tuning::Cause::none)
      ++progress_.failed;
  }

  void report(bool over) {
    constexpr double show_interval = 0.1;
    // In seconds. It is long because each update creates and renames a file.
    constexpr double publish_interval = 5;
    const double now = clock_->elapsed();
    if (now < next_show_ && !over) return;
    next_show_ = now + show_interval;
    progress_.seconds_left = forecast_.seconds_left(now);
    if (observer_->progress) observer_->progress(progress_, over);
    if (now >= next_publish_ || over) {
      publish_pace(*folder_, progress_);
      next_publish_ = now + (std::isnan(progress_.seconds_left) ? 0.5 : publish_interval);
    }
    if (over && kept_ > 0) {
      tell(observer_->notify,
           fmt::format("{} task{} gave less than before, so the earlier result stands", kept_,
                       kept_ == 1 ? "" : "s"));
    }
  }

  [[nodiscard]] const Progress& progress() const { return progress_; }

 private:
  const Plan* plan_;
  const store::Folder* folder_;
  const Deadline* clock_;
  const RunObserver* observer_;
  Progress progress_;
  Forecast forecast_;
  std::size_t kept_ = 0;
  double next_show_ = 0, next_publish_ = 0;
};

void take_lock(std::optional<store::Lock>& lock, const store::Folder& folder,
               const store::Notify& notify) {
  folder.create();
  if (lock.emplace(folder).is_advisory()) {
    tell(notify,
         "this file system has no file locks; the folder is guarded by a signed lock file instead");
  }
}

std::function<void()> stop_when_overdue(const Deadline& deadline) {
  return [&deadline] {
    if (deadline.is_overdue()) throw parallel::Stopped();
  };
}

/// Works through the plan's queue. However that ends, the workers store what they have finished.
Progress compute(const Team& team, const Plan& plan, Work work, const Deadline& deadline,
                 const RunObserver& observer) {
  const int workers = std::max(1, team.size() - 1);
  const store::Folder folder = work.files.folder;
  const std::size_t tasks = work.ids->size();
  team.together([&] {
    if (!team.leads()) return;
    tell(observer.notify, fmt::format("{} task{}: {} stored, {} to compute on {} worker{}", tasks,
                                      tasks == 1 ? "" : "s", plan.ok + plan.failed,
                                      plan.queue.size(), workers, workers > 1 ? "s" : ""));
  });
  Tally tally(plan, workers, folder, deadline, observer);
  Worker worker(std::move(work), team.rank(), deadline);
  std::exception_ptr failure;
  try {
    parallel::dispatch(
        team, plan.queue, deadline,
        {.perform = [&](Ticket ticket, const auto& poll) { return worker.perform(ticket, poll); },
         .finished = [&](Ticket /*ticket*/, int outcome) { tally.count(outcome); },
         .idle = [&] { tally.report(false); },
         .took = [&](Ticket ticket, double seconds) { tally.time(ticket, seconds); },
         .waiting = [&] { worker.commit_if_due(); }});
  } catch (...) {
    failure = std::current_exception();
  }
  team.together([&] {
    worker.commit();
    if (team.leads() && !plan.queue.empty()) tally.report(true);
  });
  if (failure) std::rethrow_exception(failure);
  return tally.progress();
}

/// Computes what the folder lacks, and merges unless results.h5 is up to date. Returns nothing if
/// the merge found tasks with no whole copy.
std::optional<Progress> complete(const Team& team, Work work, bool verify, bool retry,
                                 const Deadline& deadline, const RunObserver& observer) {
  const store::Folder folder = work.files.folder;
  const std::size_t tasks = work.ids->size();
  Plan plan;
  bool current = false;
  {
    const auto inventory =
        store::mend(team, folder, verify, observer.notify, stop_when_overdue(deadline));
    team.together([&] {
      if (!inventory) return;
      plan = make_plan(*inventory, *work.sweep, retry);
      current = plan.queue.empty() && inventory->is_merged();
      work.files.batches = inventory->files().batches;
    });
  }
  current = !team.broadcast(current ? "yes" : "").empty();
  work.files = store::broadcast(team, work.files);
  work.earlier =
      parallel::from_bytes<store::Copy>(team.broadcast(parallel::to_bytes(plan.earlier)));
  const Progress progress = compute(team, plan, std::move(work), deadline, observer);
  plan = {};
  if (!current &&
      store::merge(team, folder, observer.notify, stop_when_overdue(deadline)) < tasks) {
    return std::nullopt;
  }
  return progress;
}

}  // namespace

Progress run_sweep(const Team& team, const RunOptions& options, const RunObserver& observer) {
  Deadline deadline(options.max_seconds);
  const store::Folder folder(options.folder);
  store::Manifest manifest;
  team.together([&] {
    if (options.folder.empty()) throw InputError("a run needs the name of a results folder");
    if (std::isnan(options.max_seconds)) throw InputError("a run's max_seconds must be a number");
    if (team.leads()) manifest.sweep = read_input(options.sweep_file, sweep::largest_sweep_file);
  });
  manifest.sweep = team.broadcast(manifest.sweep);

  std::optional<sweep::SweepFile> file;
  std::optional<store::Lock> lock;
  team.together([&] {
    file = sweep::parse_sweep(manifest.sweep, options.sweep_file.string());
    manifest.settings = file->sweep.settings();
    if (!team.leads()) return;
    for (const std::string& notice : file->notices) tell(observer.notify, notice);
    manifest.ids = file->sweep.ids();
    take_lock(lock, folder, observer.notify);
    deadline.shorten_to(seconds_allowed_by_job());
    adopt_sweep(folder, manifest, observer.notify);
  });
  manifest.ids =
      parallel::from_bytes<sweep::TaskId>(team.broadcast(parallel::to_bytes(manifest.ids)));

  const Work work{&options, &file->sweep, &manifest.ids, {folder}, {}};
  auto progress = complete(team, work, options.verify, options.retry, deadline, observer);
  // The merge reads more than the plan did, so it may find damage, which a second round mends.
  if (!progress) progress = complete(team, work, true, false, deadline, observer);
  if (progress) return *progress;
  throw SystemError(
      "task files were damaged or removed during the run; run it again to recompute them");
}

std::size_t merge_folder(const Team& team, const Path& root, const store::Notify& notify) {
  const store::Folder folder(root);
  std::optional<store::Lock> lock;
  team.together([&] {
    if (!team.leads()) return;
    folder.expect_results();
    if (std::filesystem::exists(folder.merged_file()) && folder.list().empty() &&
        folder.list_batches().empty() && !store::recover_manifest(folder, {})) {
      const std::string loss =
          store::Inventory(folder, store::Inventory::Scope::quick, notify).loss();
      if (!loss.empty()) throw SystemError(loss);
      throw InputError(printable(root.string()) +
                       " holds results.h5 but no task files, so there is nothing to merge");
    }
    take_lock(lock, folder, notify);
    folder.tidy();
  });
  const Deadline deadline(infinity);
  const std::size_t rows = store::merge(team, folder, notify, stop_when_overdue(deadline));
  store::expect_no_loss(team, folder);
  return rows;
}

store::Compaction compact_folder(const Team& team, const Path& root, const store::Notify& notify) {
  const store::Folder folder(root);
  std::optional<store::Lock> lock;
  team.together([&] {
    if (!team.leads()) return;
    folder.expect_results();
    take_lock(lock, folder, notify);
  });
  const Deadline deadline(infinity);
  return store::compact(team, folder, notify, stop_when_overdue(deadline));
}

}  // namespace adsweep::dispatch
