#pragma once

/// The one reader of users' tables. It finds the header and the separator, and gives rows of cells.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace adsweep::table {

using Cells = std::vector<std::string>;

struct SheetRow {
  std::size_t line = 0;
  Cells cells;  ///< at least one for each heading
  /// Why the cells cannot be matched with the headings, or "". A title or a note often has a fault.
  std::string fault{};
  bool is_commented = false;  ///< it has a cell for each heading, but begins like a comment
};

struct Sheet {
  std::string source;  ///< the file's name in messages
  std::string notice;  ///< for the user, if the encoding had to be assumed
  Cells header;
  std::size_t header_line = 0;  ///< 0 if the caller named the columns
  std::vector<SheetRow> rows;   ///< those below the header, without blank lines and rules

  [[noreturn]] void fail(std::size_t line, const std::string& cause) const;
};

/// What tells the caller's table from the text around it.
struct WantedTable {
  std::function<bool(const Cells& cells)> is_header;
  /// The places, in such a header, of the columns that hold numbers.
  std::function<std::vector<std::size_t>(const Cells& header)> numeric_columns;
  std::string lack_of_header;  ///< follows the file's name in the message
};

/// Reads a table as spreadsheets save it, as Fortran, gnuplot, R and numpy write it, as a nested
/// list, or as Markdown or LaTeX. `columns`, if given, stand in for the header. Throws InputError.
Sheet read_sheet(std::string_view bytes, const std::string& source, const WantedTable& wanted,
                 const Cells& columns = {});

}  // namespace adsweep::table
