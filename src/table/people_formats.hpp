#pragma once

#include "adsweep/table/formats.hpp"

namespace adsweep::table {

/// Writes the table as text, Markdown or LaTeX.
void write_for_people(std::ostream& out, const TableView& table, Format format);

}  // namespace adsweep::table
