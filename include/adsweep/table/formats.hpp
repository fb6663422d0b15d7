#pragma once

#include <ostream>

#include "adsweep/table/columns.hpp"
#include "adsweep/table/comparison.hpp"

namespace adsweep::table {

enum class Format { text, csv, json, markdown, latex, mathematica };

struct Table {
  std::vector<Record> rows;
  /// If this is empty, the formats for programs show all columns, and those for people the main
  /// ones.
  std::vector<Column> columns{};
  std::vector<ComparedRow> comparison{};  ///< empty, or one for each row
  int digits = 0;  ///< for people: at most this many significant digits, if it is not zero
};

/// A table whose rows need not all be in memory as records.
struct TableView {
  Rows rows;
  std::vector<Column> columns{};
  std::vector<ComparedRow> comparison{};
  int digits = 0;
  bool no_brackets = false;  ///< for people: round each value at its error, but leave that out
  bool long_table = false;   ///< for LaTeX: a longtable, which breaks across pages
};

void write_table(std::ostream& out, const Table& table, Format format);
void write_table_view(std::ostream& out, const TableView& table, Format format);

/// A task without its result, as one line of JSON. `refusal` says why it is invalid, if it is.
std::string task_json(const Record& record, const std::string& refusal);

/// One row as a JSON object, with its trials.
void write_tuned_json(std::ostream& out, const Record& record);

void write_series_csv(std::ostream& out, const hydro::TimeSeries& series);

/// The value rounded at its error's first digit, which follows in brackets, rounded up: 0.78861(3).
/// A value that is exact but for rounding gets six digits, and no brackets.
std::string round_by_error(const Estimate& estimate);

/// These escape a user's text, so that none of it is taken as markup.
std::string escape_latex(std::string_view text);
std::string escape_markdown(std::string_view text);

}  // namespace adsweep::table
