#pragma once

// Forwards to adsweep/table/columns.hpp, for programs written against release 1.0.

#include "adsweep/table/columns.hpp"

namespace adsweep::store {

using table::all_columns;
using table::Cell;
using table::Column;
using table::main_columns;
using table::named_columns;
using table::select_rows;
using table::sort_rows;

}  // namespace adsweep::store
