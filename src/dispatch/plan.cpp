#include "plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/slurm.hpp"
#include "forecast.hpp"
#include "isolation.hpp"

namespace adsweep::dispatch {
namespace {

using parallel::Ticket;
using store::tell;

/// Only this many tasks at the end of the queue are sorted by cost. The order matters only near the
/// end of a run, and predicting a cost takes some microseconds.
constexpr std::size_t most_ordered = 20'000;
/// A twentieth of each group is sampled first, but no more tasks than this.
constexpr std::size_t most_samples = 32;
/// From this many on, profiles that belong to no family are taken as alike for the forecast. Among
/// fewer, one that is far dearer than predicted would decide the time of the run.
constexpr std::size_t least_pooled = 200;

void order_by_cost(Plan& plan, const sweep::Sweep& sweep) {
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

/// A group is the members of one family under one lapse and one guess.
void assign_groups(Plan& plan, const sweep::Sweep& sweep) {
  const auto is_lone = [](const sweep::Family& family) {
    return family.size() <= Forecast::least_samples;
  };
  double lone = 0;
  for (const sweep::Family& family : sweep.families()) {
    if (is_lone(family)) lone += family.size();
  }
  std::map<std::tuple<const sweep::Family*, bool, std::size_t>, std::uint32_t> numbers;
  plan.groups.resize(sweep.size());
  for (const Ticket index : plan.queue) {
    const sweep::Family* family = &sweep.family_of(index);
    // States on a ray need no ADM runs, so they are never pooled with the others.
    const bool on_ray = family->profile.kind == profile::Kind::b;
    if (lone >= least_pooled && is_lone(*family)) family = nullptr;
    plan.groups[index] =
        numbers.try_emplace({family, on_ray, sweep.variant_of(index)}, numbers.size())
            .first->second;
  }
}

/// Moves some tasks of each group, evenly spread over it, to the front of the queue.
void put_samples_first(Plan& plan) {
  std::vector<std::vector<Ticket>> members;
  for (const Ticket index : plan.queue) {
    members.resize(std::max<std::size_t>(members.size(), plan.groups[index] + 1));
    members[plan.groups[index]].push_back(index);
  }
  std::vector<bool> is_sample(plan.groups.size());
  for (const std::vector<Ticket>& group : members) {
    const std::size_t count = std::clamp(group.size() / 20, Forecast::least_samples, most_samples);
    for (std::size_t i = 0; i < count; ++i)
      is_sample[group[i * (group.size() - 1) / (count - 1)]] = true;
  }
  std::stable_partition(plan.queue.begin(), plan.queue.end(),
                        [&](Ticket index) { return is_sample[index]; });
}

/// Refuses to change the sweep of a folder that has a live job, since that job would then run the
/// new sweep.
void expect_no_other_job(const store::Folder& folder) {
  const auto job = job_of(folder);
  const char* own = std::getenv("SLURM_JOB_ID");
  if (!job || !job->may_be_live() || job->state == "UNKNOWN" || (own != nullptr && job->id == own))
    return;
  throw SystemError(
      fmt::format("{} has the live job {} ({}) for another sweep; use a new folder, or end the "
                  "job with '{}'",
                  printable(folder.root().string()), job->id, job->state, job->cancel_command()));
}

/// The settings of the stored results, if there are any. Without a manifest, a row tells them.
std::optional<tuning::Settings> settings_of(const store::Inventory& inventory,
                                            const std::optional<store::Manifest>& manifest) {
  if (inventory.tasks().empty()) return std::nullopt;
  if (manifest) return manifest->settings;
  store::Reader reader(inventory.files(), {});
  for (const store::Copy& copy : inventory.all_copies()) {
    try {
      return reader.load(copy, store::Detail::row).settings;
    } catch (const store::DamagedFile&) {
      continue;
    }
  }
  return std::nullopt;
}

void compare_settings(const store::Folder& folder, const tuning::Settings& earlier,
                      const tuning::Settings& settings, const store::Notify& notify) {
  for (const auto& info : tuning::setting_infos) {
    const double before = earlier.*info.member;
    const double now = settings.*info.member;
    if (before == now) continue;
    if (!info.budget) {
      throw InputError(fmt::format(
          "{0} holds results with the setting {1} = {2:g}, but this sweep has {1} = {3:g}. Results "
          "of different settings never share a folder: run it into a new one",
          printable(folder.root().string()), info.key, before, now));
    }
    tell(notify, fmt::format("the setting {} changed from {:g} to {:g}: {}", info.key, before, now,
                             now > before ? "tasks that ran out of a lower budget are recomputed"
                                          : "that recomputes nothing, and stored results stay"));
  }
}

}  // namespace

void adopt_sweep(const store::Folder& folder, const store::Manifest& manifest,
                 const store::Notify& notify) {
  const auto earlier = store::recover_manifest(folder, notify);
  if (!earlier || earlier->sweep != manifest.sweep) {
    if (earlier) expect_no_other_job(folder);
    const store::Inventory inventory(folder, std::nullopt, store::Inventory::Scope::quick, {});
    const std::size_t stored = inventory.tasks().size();
    if (const auto settings = settings_of(inventory, earlier))
      compare_settings(folder, *settings, manifest.settings, notify);
    const std::size_t used =
        std::count_if(manifest.ids.begin(), manifest.ids.end(),
                      [&](sweep::TaskId id) { return !inventory.copies(id).empty(); });
    if (used < stored) {
      tell(notify,
           fmt::format("{} stored tasks are not part of this sweep; their files are kept, but left "
                       "out of its table",
                       stored - used));
    }
  }
  folder.set_manifest(manifest);
}

Plan make_plan(const store::Inventory& inventory, const sweep::Sweep& sweep, bool retry) {
  const std::vector<sweep::TaskId>& ids = inventory.tasks();
  if (ids.size() != sweep.size())
    throw SystemError("the folder's state/manifest changed during the run");
  const auto standing = [&](sweep::TaskId id) {
    const store::Copy* copy = inventory.done(id);
    return retry && copy != nullptr && copy->cause != tuning::Cause::none ? nullptr : copy;
  };
  Plan plan;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (const store::Copy* copy = standing(ids[i])) {
      ++(copy->cause == tuning::Cause::none ? plan.ok : plan.failed);
    } else {
      plan.queue.push_back(i);
      inventory.select(i, true, plan.earlier);
    }
  }
  order_by_cost(plan, sweep);
  assign_groups(plan, sweep);
  put_samples_first(plan);

  const std::set<sweep::TaskId> suspects = collect_suspects(
      inventory.files().folder, [&](sweep::TaskId id) { return standing(id) == nullptr; });
  for (Ticket& ticket : plan.queue) {
    const std::span<const store::Copy> copies = inventory.copies(ids[ticket]);
    if (suspects.contains(ids[ticket]) ||
        (!copies.empty() && copies[0].cause == tuning::Cause::crashed)) {
      ticket |= suspect_bit;
    }
  }
  std::stable_partition(plan.queue.begin(), plan.queue.end(),
                        [](Ticket t) { return (t & suspect_bit) == 0; });
  return plan;
}

}  // namespace adsweep::dispatch
