#include "plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/slurm.hpp"
#include "isolation.hpp"

namespace adsweep::dispatch {
namespace {

using store::StoredTask;

/// Order matters only near the end of a run, and predicting a cost takes some microseconds.
constexpr std::size_t most_ordered = 20'000;

/// What a rank found out about a stored task.
struct Finding {
  enum Kind : std::uint32_t { damaged, other_budget };
  StoredTask task;
  Kind kind;
};

/// The tasks that must be computed again although they have a file.
std::vector<Finding> inspect(const store::Team& team, const store::Folder& folder,
                             const store::Listing& wanted, const tuning::Settings& settings,
                             const store::Notify& notify) {
  const auto tasks = store::from_bytes<StoredTask>(team.broadcast(store::to_bytes(wanted)));
  std::vector<Finding> own;
  std::string messages;
  team.together([&] {
    for (std::size_t i = team.rank(); i < tasks.size(); i += team.size()) {
      try {
        folder.verify(tasks[i]);
        if (ran_out_of_other_budgets(folder, tasks[i], settings)) {
          own.push_back({tasks[i], Finding::other_budget});
        }
      } catch (const store::DamagedFile& damage) {
        own.push_back({tasks[i], Finding::damaged});
        messages += fmt::format("{}{}; it is set aside in damaged/, and recomputed",
                                messages.empty() ? "" : "\n", damage.what());
      }
    }
  });
  for (const std::string& text : team.gather(messages)) {
    if (team.leads() && !text.empty()) notify(text);
  }
  return store::from_bytes<Finding>(join(team.gather(store::to_bytes(own)), ""));
}

void order(Plan& plan, const sweep::Sweep& sweep) {
  const auto first =
      plan.queue.end() - static_cast<std::ptrdiff_t>(std::min(plan.queue.size(), most_ordered));
  plan.costs.resize(sweep.size());
  double total = 0;
  for (auto ticket = first; ticket != plan.queue.end(); ++ticket) {
    total += plan.costs[*ticket] = static_cast<float>(sweep::predict_cost(sweep.task(*ticket)));
  }
  for (auto ticket = plan.queue.begin(); ticket != first; ++ticket) {
    plan.costs[*ticket] = static_cast<float>(total / most_ordered);
  }
  std::stable_sort(first, plan.queue.end(),
                   [&](Ticket a, Ticket b) { return plan.costs[a] > plan.costs[b]; });
}

/// A queued job runs whatever sweep its folder has by then.
void expect_no_other_job(const store::Folder& folder) {
  const auto job = job_of(folder);
  const char* own = std::getenv("SLURM_JOB_ID");
  if (!job || !job->may_be_live() || job->state == "UNKNOWN" || (own != nullptr && job->id == own))
    return;
  throw SystemError(
      fmt::format("{0} has the live job {1} ({2}) for another sweep; use a new folder, or end the "
                  "job with 'scancel {1}'",
                  printable(folder.root().string()), job->id, job->state));
}

}  // namespace

bool ran_out_of_other_budgets(const store::Folder& folder, const StoredTask& task,
                              const tuning::Settings& settings) {
  return (task.cause == tuning::Cause::budget || task.cause == tuning::Cause::budget_short) &&
         folder.load(task, store::Detail::row).settings != settings;
}

void adopt_sweep(const store::Folder& folder, const store::Manifest& manifest,
                 const store::Listing& listing, const store::Notify& notify) {
  const auto earlier = recover_manifest(folder, listing, notify);
  if (earlier && earlier->sweep != manifest.sweep) expect_no_other_job(folder);
  for (const auto& info : tuning::setting_infos) {
    if (!earlier || listing.empty()) break;
    const double before = earlier->settings.*info.member;
    const double now = manifest.settings.*info.member;
    if (before == now) continue;
    if (!info.budget) {
      throw InputError(
          fmt::format("{0} holds results with the setting {1} = {2:g}, but this sweep has {1} = "
                      "{3:g}. Results of "
                      "different settings never share a folder: run it into a new one",
                      printable(folder.root().string()), info.key, before, now));
    }
    write_atomically(folder.state_file(new_budgets), "");
    notify(fmt::format(
        "the setting {} changed from {:g} to {:g}: tasks that ran out of a budget are recomputed",
        info.key, before, now));
  }
  const auto used = std::count_if(manifest.ids.begin(), manifest.ids.end(),
                                  [&](sweep::TaskId id) { return find(listing, id) != nullptr; });
  if (used < std::ssize(listing)) {
    notify(
        fmt::format("{} stored tasks are not part of this sweep; their files are kept, but left "
                    "out of its table",
                    std::ssize(listing) - used));
  }
  folder.set_manifest(manifest);
}

Plan make_plan(const store::Team& team, const store::Folder& folder, const sweep::Sweep& sweep,
               const store::Manifest& manifest, bool retry, const store::Notify& notify) {
  const std::vector<sweep::TaskId>& ids = manifest.ids;
  store::Listing stored;
  team.together([&] {
    if (!team.leads()) return;
    const store::Listing listing = folder.list(true);
    adopt_sweep(folder, manifest, listing, notify);
    for (const sweep::TaskId id : ids) {
      if (const StoredTask* task = find(listing, id)) stored.push_back(*task);
    }
    std::sort(stored.begin(), stored.end());
  });
  const std::vector<Finding> findings = inspect(team, folder, stored, sweep.settings(), notify);

  Plan plan;
  team.together([&] {
    if (!team.leads()) return;
    std::set<sweep::TaskId> again;
    for (const auto& [task, kind] : findings) {
      if (kind == Finding::damaged)
        std::ignore = folder.set_aside(folder.task_file(task), "damaged");
      again.insert(task.id);
    }
    const auto pending = [&](sweep::TaskId id) {
      const StoredTask* task = find(stored, id);
      return task == nullptr || again.contains(id) || (retry && task->cause != tuning::Cause::none);
    };
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (pending(ids[i])) {
        plan.queue.push_back(i);
      } else {
        ++(find(stored, ids[i])->cause == tuning::Cause::none ? plan.ok : plan.failed);
      }
    }
    order(plan, sweep);
    const std::set<sweep::TaskId> suspects = collect_suspects(folder, pending);
    for (Ticket& ticket : plan.queue) {
      const StoredTask* task = find(stored, ids[ticket]);
      if (suspects.contains(ids[ticket]) ||
          (task != nullptr && task->cause == tuning::Cause::crashed)) {
        ticket |= suspect_bit;
      }
    }
    std::stable_partition(plan.queue.begin(), plan.queue.end(),
                          [](Ticket t) { return (t & suspect_bit) == 0; });
  });
  return plan;
}

}  // namespace adsweep::dispatch
