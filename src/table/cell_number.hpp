#pragma once

#include <optional>
#include <string_view>

#include "adsweep/base/numbers.hpp"

namespace adsweep::table {

struct CellNumber {
  double value = missing;
  double last_digit = 0;   ///< the unit of the last printed digit; 0 for a fraction
  double error = missing;  ///< as in 0.6306(2) or 0.6306 ± 0.0002
};

/// The number in a cell, if `mark` is the decimal mark. The other of "." and ",", a space or an
/// apostrophe may group thousands. It may be a fraction, or as Fortran, Mathematica, LaTeX or
/// numpy's repr write it.
std::optional<CellNumber> cell_number(std::string_view cell, char mark);

/// The number in a cell of a column whose values stay below 1000, where a comma is a decimal mark.
std::optional<CellNumber> small_number(std::string_view cell);

/// Whether the cell is a number under either decimal mark.
bool is_number(std::string_view cell);

/// Whether the cell is a number or begins as one, so that it is data even if it cannot be read.
bool looks_like_number(std::string_view cell);

/// Whether the text is "±" in any of its spellings.
bool is_plus_minus(std::string_view text);

/// Whether the cell is empty, or says that it has no value, as "NaN" and "n/a" do.
bool is_blank_cell(std::string_view cell);

}  // namespace adsweep::table
