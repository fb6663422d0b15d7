#pragma once

#include <map>

#include "adsweep/store/results.hpp"

namespace adsweep::table {

using store::Notify;
using store::Record;

/// The columns that a reference table may have values for.
inline constexpr std::array<std::string_view, 7> compared_columns{
    "u0_fg", "u0_eh", "w_th", "tau_th", "T_th", "s_i", "s_f"};

struct ReferenceValue {
  double value = missing;
  double rounding = 0;     ///< half a unit of the last printed digit
  double error = missing;  ///< from a column such as w_th_err, or as in 0.6306(2)
};

struct ReferenceRow {
  std::size_t line = 0;
  std::string name;
  /// The other cells by their heading, which tell rows of one name apart.
  std::map<std::string, std::string> others;
  std::array<ReferenceValue, compared_columns.size()> values;
};

/// Reads a CSV file as spreadsheets save it. It needs a column "name" and one to compare.
std::vector<ReferenceRow> parse_reference(std::string_view bytes, const std::string& source,
                                          const Notify& notify);

}  // namespace adsweep::table
