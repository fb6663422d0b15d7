#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace adsweep::table {

/// Quotes text as needed, and puts an apostrophe before what a spreadsheet would run as a formula.
std::string csv_text(std::string_view text);
/// The shortest digits that give the number back; nothing for a missing one.
std::string csv_number(double value);

struct CsvRow {
  std::size_t line = 0;
  std::vector<std::string> cells;  ///< trimmed, and without csv_text's apostrophe
};

/// Splits decoded text. `source` names it in messages. Throws InputError.
std::vector<CsvRow> split_csv(std::string_view text, char separator, const std::string& source);

}  // namespace adsweep::table
