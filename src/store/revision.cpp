#include "adsweep/store/revision.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/hash.hpp"

namespace adsweep::store {
namespace {

using tuning::Cause;

bool ran_out_of_budget(Cause cause) {
  return cause == Cause::budget || cause == Cause::budget_short;
}

bool was_cut_short(Cause cause) { return ran_out_of_budget(cause) || cause == Cause::crashed; }

/// The hash is always positive, so that zero in Record::failed_budgets can mean that no attempt has
/// failed.
std::int64_t hash_of_budgets(const tuning::Settings& settings) {
  std::string text;
  for (const auto& info : tuning::setting_infos) {
    if (info.budget) text += fmt::format("{}={},", info.key, settings.*info.member);
  }
  return static_cast<std::int64_t>(hash(text) >> 1U | 1U);
}

struct Established {
  int columns = 0;
  double largest_error = 0;  ///< relative
};

Established established(const tuning::Row& row) {
  Established found;
  for (const auto& column : tuning::estimate_columns) {
    const Estimate& estimate = row.*column.member;
    if (!estimate.established()) continue;
    ++found.columns;
    found.largest_error = std::max(found.largest_error, estimate.relative_error());
  }
  return found;
}

}  // namespace

bool is_due_again(Cause cause, const tuning::Settings& stored, std::int64_t failed_budgets,
                  const tuning::Settings& now) {
  const auto is_raised = [&](const tuning::SettingInfo& info) {
    return info.budget && now.*info.member > stored.*info.member;
  };
  return ran_out_of_budget(cause) &&
         std::any_of(tuning::setting_infos.begin(), tuning::setting_infos.end(), is_raised) &&
         failed_budgets != hash_of_budgets(now);
}

bool is_less(const tuning::Result& fresh, const tuning::Result& old) {
  if (fresh.row.cause == Cause::none) return false;
  if (old.row.cause == Cause::none) return true;
  const Established now = established(fresh.row);
  const Established before = established(old.row);
  if (now.columns != before.columns) return now.columns < before.columns;
  return was_cut_short(fresh.row.cause) &&
         (!was_cut_short(old.row.cause) || now.largest_error > before.largest_error ||
          fresh.series.size() < old.series.size());
}

Record supersede(Record old, Record fresh) {
  fresh.revision = ++old.revision;
  if (!is_less(fresh.result, old.result)) return fresh;
  old.failed_budgets = hash_of_budgets(fresh.settings);
  return old;
}

}  // namespace adsweep::store
