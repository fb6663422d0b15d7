#pragma once

// Forwards to adsweep/table/reference.hpp, for programs written against release 1.0.

#include "adsweep/table/reference.hpp"

namespace adsweep::store {

using table::compared_columns;
using table::parse_reference;
using table::ReferenceRow;
using table::ReferenceValue;

}  // namespace adsweep::store
