#pragma once

#include "adsweep/table/formats.hpp"

namespace adsweep::table {

/// Whether the error is that of rounding alone, as for the limit 1/3 of p_L/eps.
inline bool is_exact(const Estimate& estimate) {
  return estimate.error <= 1e-15 * std::abs(estimate.value);
}

/// Writes the table as text, Markdown or LaTeX.
void write_for_people(std::ostream& out, const TableView& table, Format format);

}  // namespace adsweep::table
