#pragma once

#include <span>

#include "adsweep/profile/profile.hpp"
#include "dual.hpp"
#include "laurent.hpp"

namespace adsweep::profile {

/// Throws InputError unless the definition has a formula, and a finite value for each parameter.
void require_whole(const Definition& definition);

/// Throws InputError if a series of this order is below `least`, or too long to compute.
void require_order(int order, int least);

/// The formula and its derivative at x.
Dual evaluate(const Formula& formula, std::span<const double> parameters, long double x);

/// The first x at which the argument of a Chebyshev series leaves its range, or infinity. The
/// formula has no value beyond.
long double end_of_range(const Formula& formula, std::span<const double> parameters);

/// Whether the formula could have a peak or a step between two points that is too narrow to be
/// found by sampling. That takes a function whose argument is steep, and turns or passes zero
/// there.
bool may_hide_feature(const Formula& formula, std::span<const double> parameters, long double from,
                      long double to);

/// The formula's Taylor series at x = 0, known at least up to x^order. Throws FormulaError if it
/// has none.
Laurent expand(const Formula& formula, std::span<const double> parameters, int order);

}  // namespace adsweep::profile
