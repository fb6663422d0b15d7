#pragma once

// Forwards to adsweep/table/csv.hpp, for programs written against release 1.0.

#include "adsweep/table/csv.hpp"

namespace adsweep::store {

using table::csv_number;
using table::csv_text;
using table::CsvRow;
using table::split_csv;

}  // namespace adsweep::store
