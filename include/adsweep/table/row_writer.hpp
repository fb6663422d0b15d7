#pragma once

#include <ostream>

#include "adsweep/table/formats.hpp"

namespace adsweep::table {

/// Writes rows one by one with every bit of their numbers: as CSV, or for Mathematica as a list of
/// associations, <|"w_th" -> 0.63`, ...|>, in which a missing number is Missing["NotAvailable"].
class RowWriter {
 public:
  /// Writes the header. Throws InputError for any other format.
  RowWriter(std::ostream& out, Format format, std::vector<std::string> names);

  /// Takes a cell for each name.
  void write(const std::vector<Cell>& cells);
  /// Closes the list, so that output that an error has cut short does not read as a whole table.
  void finish();

 private:
  std::ostream* out_;
  bool is_csv_;
  std::vector<std::string> names_;  ///< as they are written
  bool has_rows_ = false;
};

}  // namespace adsweep::table
