#pragma once

// Forwards to adsweep/table/formats.hpp, for programs written against release 1.0.

#include "adsweep/store/comparison.hpp"
#include "adsweep/store/table.hpp"
#include "adsweep/table/formats.hpp"

namespace adsweep::store {

using table::escape_latex;
using table::escape_markdown;
using table::Format;
using table::round_by_error;
using table::Table;
using table::task_json;
using table::write_series_csv;
using table::write_table;
using table::write_tuned_json;

}  // namespace adsweep::store
