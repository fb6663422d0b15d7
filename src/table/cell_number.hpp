#pragma once

#include <optional>
#include <string_view>

namespace adsweep::table {

/// The number in a cell, if `mark` is the decimal mark. The other of "." and ",", a space or an
/// apostrophe may group thousands. The exponent may be Fortran's or Mathematica's.
std::optional<double> cell_number(std::string_view cell, char mark);

/// Whether the cell is empty, or says that it has no value, as "NaN" and "n/a" do.
bool is_blank_cell(std::string_view cell);

}  // namespace adsweep::table
