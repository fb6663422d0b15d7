#pragma once

// Forwards to adsweep/table/comparison.hpp, for programs written against release 1.0.

#include "adsweep/store/reference.hpp"
#include "adsweep/table/comparison.hpp"

namespace adsweep::store {

using table::compare;
using table::ComparedCell;
using table::ComparedRow;
using table::default_comparison_tolerance;
using table::name_of;
using table::Verdict;

}  // namespace adsweep::store
