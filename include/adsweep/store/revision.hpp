#pragma once

/// When a stored result is computed again, and which of the two results then stands.

#include "adsweep/store/record.hpp"

namespace adsweep::store {

/// Whether a stored result is to be computed again under the settings `now`. Three things must
/// hold: it ran out of a budget, some budget is now higher, and no attempt with exactly the present
/// budgets has already given a worse result.
bool is_due_again(tuning::Cause cause, const tuning::Settings& stored, std::int64_t failed_budgets,
                  const tuning::Settings& now);

/// Whether replacing `old` by `fresh` would lose something. That is so if `fresh` establishes fewer
/// columns. With as many columns, it is so if a budget or a crash cut `fresh` short, and `old` was
/// not cut short, has a smaller largest error or has a longer series.
bool is_less(const tuning::Result& fresh, const tuning::Result& old);

/// What to store for a task that has been computed again: `fresh`, unless it is less than `old`.
/// Either way the revision is one above that of `old`.
Record supersede(Record old, Record fresh);

}  // namespace adsweep::store
