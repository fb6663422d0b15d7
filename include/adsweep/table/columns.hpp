#pragma once

#include <functional>
#include <variant>

#include "adsweep/table/rows.hpp"

namespace adsweep::table {

/// Text, or a number, which may be missing.
using Cell = std::variant<std::string, double>;

struct Column {
  std::string name;
  std::function<Cell(const Record&)> cell;
  bool is_text = false;
  bool is_parameter = false;
  /// Is set for a column of the paper's table that has an error estimate.
  Estimate tuning::Row::*estimate = nullptr;
  /// Is set for any other column that has an error estimate.
  std::function<Estimate(const Record&)> with_error{};
};

/// Every column of these rows, with one for each parameter. A parameter that is named like a
/// column of format 1 gets the prefix "param_". One that is named like a later column keeps its
/// name, which programs may rely on, and that column gets the prefix "row_".
std::vector<Column> all_columns(const std::vector<Record>& rows);
std::vector<Column> all_columns(const Rows& rows);

/// Text, Markdown and LaTeX tables show at most this many parameters, unless the user names the
/// columns.
inline constexpr std::size_t most_shown_parameters = 8;

/// The columns for people: the paper's, and whichever others tell these rows apart. The id stands
/// in for the parameters if there are too many.
std::vector<Column> main_columns(const std::vector<Record>& rows);
std::vector<Column> main_columns(const Rows& rows);

/// The columns with these names. This and the following functions throw InputError for a column
/// that does not exist.
std::vector<Column> named_columns(const std::vector<Record>& rows,
                                  const std::vector<std::string>& names);
std::vector<Column> named_columns(const Rows& rows, const std::vector<std::string>& names);

/// Keeps the rows that meet every condition, such as "status=ok" or "s_i > 0.1".
void select_rows(std::vector<Record>& rows, const std::vector<std::string>& conditions);
/// The indices of the rows that select_rows would keep.
std::vector<std::size_t> matching_rows(const Rows& rows,
                                       const std::vector<std::string>& conditions);

/// Sorts the rows, and keeps equal ones in their order. A key is a column, or "column:desc".
/// Missing values come last, and the text "2" comes before "10".
void sort_rows(std::vector<Record>& rows, const std::vector<std::string>& keys);
/// The indices of the rows, in the order that sort_rows would give them.
std::vector<std::size_t> sorted_rows(const Rows& rows, const std::vector<std::string>& keys);

}  // namespace adsweep::table
