#include "adsweep/table/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "adsweep/base/numbers.hpp"
#include "adsweep/base/text.hpp"
#include "cell_number.hpp"
#include "sheet.hpp"

namespace adsweep::table {
namespace {

constexpr std::string_view columns_of_points = "the columns are x or u, and c0; or z and b";

/// "c0" for "C_0(x)", "$C_0$" or "C₀". A bracket that could hold a factor, as "(%)" does, stays.
std::string bare_heading(const std::string& heading) {
  const std::size_t bracket = heading.find_first_of("([");
  const bool scaled = bracket != std::string::npos &&
                      heading.find_first_of("0123456789%", bracket) != std::string::npos;
  std::u32string plain;
  for (const char32_t c : decode_utf8(scaled ? heading : heading.substr(0, bracket))) {
    if (std::u32string_view(U" \u00A0\n_${}'-").find(c) == std::string::npos)
      plain += c == U'₀' ? U'0' : c;
  }
  return lowercase(encode_utf8(plain));
}

/// The places of the variable and of the value, or nothing if the cells do not name them.
std::vector<std::size_t> point_columns(const Cells& header) {
  Cells plain;
  for (const std::string& cell : header) plain.push_back(bare_heading(cell));
  const auto find = [&](std::string_view name) {
    return static_cast<std::size_t>(std::ranges::find(plain, name) - plain.begin());
  };
  for (const auto& [at, value] : {std::pair{"x", "c0"}, {"u", "c0"}, {"z", "b"}}) {
    if (find(at) < plain.size() && find(value) < plain.size()) return {find(at), find(value)};
  }
  return {};
}

class PointsReader {
 public:
  explicit PointsReader(Sheet sheet)
      : sheet_(std::move(sheet)), columns_(point_columns(sheet_.header)) {}

  Points read() {
    if (sheet_.header_line > 0) check_header();
    collect_rows();
    const char mark = decimal_mark();
    const std::string variable = bare_heading(heading(0));
    const double scale = variable == "u" ? gamma_scale : 1;
    result_.kind = variable == "z" ? profile::Kind::b : profile::Kind::c0;
    bool has_errors = false;
    for (const SheetRow* row : rows_) {
      const double at = number(*row, 0, mark).value;
      const CellNumber value = number(*row, 1, mark);
      result_.points.push_back({scale * at, value.value});
      result_.lines.push_back(row->line);
      has_errors = has_errors || !std::isnan(value.error);
    }
    if (has_errors) {
      result_.notices.push_back(
          sheet_.source +
          ": the errors beside the values are not used; the fit measures the noise itself");
    }
    if (!sheet_.notice.empty()) result_.notices.push_back(sheet_.notice);
    return std::move(result_);
  }

 private:
  /// Column 0 is the variable, and column 1 the value.
  [[nodiscard]] const std::string& heading(std::size_t column) const {
    return sheet_.header[columns_[column]];
  }
  [[nodiscard]] const std::string& cell(const SheetRow& row, std::size_t column) const {
    return row.cells[columns_[column]];
  }

  void check_header() const {
    const auto fail = [&](const std::string& cause) { sheet_.fail(sheet_.header_line, cause); };
    const auto count = [&](const std::string& name) {
      return std::ranges::count(sheet_.header, name, bare_heading);
    };
    for (const std::string& name : {bare_heading(heading(0)), bare_heading(heading(1))}) {
      if (count(name) > 1) {
        fail(fmt::format("the column '{}' is repeated; say which is meant with --columns", name));
      }
    }
    if (count("c0") > 0 && count("z") > 0 && count("b") > 0) {
      fail("the table has both c0 and b; say which is meant with --columns");
    }
    if (heading(0).starts_with('z') && heading(1).starts_with('B')) {
      fail(
          "a fit takes b, not B = -(2/3) ln(tau0 + z) + z^4 b(z). If this column is b, head it so");
    }
  }

  /// Lines of words above and below the numbers are left out with a notice. A line of words between
  /// two rows of numbers is an error, and so is a line anywhere that only begins as a number.
  void collect_rows() {
    std::vector<std::size_t> left_out;
    const SheetRow* words = nullptr;  // the first line of words since the last point
    for (const SheetRow& row : sheet_.rows) {
      if (row.is_commented) continue;
      if (!looks_like_number(cell(row, 0))) {
        // Here the variable's column is empty because the line was not parted as the others are.
        if (looks_like_number(row.cells[0]) && !is_number(row.cells[0]) &&
            std::ranges::count(row.cells, "") + 1 == std::ssize(row.cells)) {
          sheet_.fail(row.line,
                      fmt::format("'{}' is not parted into columns as the other lines are",
                                  printable(row.cells[0])));
        }
        if (words == nullptr && !rows_.empty() && !is_blank_cell(cell(row, 0))) words = &row;
        left_out.push_back(row.line);
      } else if (words != nullptr) {
        fail_for_cell(*words, 0);
      } else if (!row.fault.empty()) {
        sheet_.fail(row.line, row.fault);
      } else if (!is_number(cell(row, 0))) {
        fail_for_cell(row, 0);
      } else if (is_blank_cell(cell(row, 1))) {
        left_out.push_back(row.line);
      } else {
        rows_.push_back(&row);
      }
    }
    if (rows_.empty()) fail_for_lack_of_rows();
    if (!left_out.empty()) result_.notices.push_back(describe_left_out(left_out));
  }

  [[noreturn]] void fail_for_lack_of_rows() const {
    for (const SheetRow& row : sheet_.rows) {
      if (row.is_commented || cell(row, 0).find_first_of("0123456789") == std::string::npos)
        continue;
      fail_for_cell(row, is_number(cell(row, 0)) ? 1 : 0);
    }
    throw InputError(sheet_.source + " has no rows of numbers in its columns");
  }

  [[nodiscard]] std::string describe_left_out(const std::vector<std::size_t>& lines) const {
    constexpr std::size_t most_named = 5;
    Cells numbers;
    for (std::size_t i = 0; i < std::min(lines.size(), most_named); ++i)
      numbers.push_back(std::to_string(lines[i]));
    return fmt::format(
        "{}: left out for lack of a number: line{} {}{}", sheet_.source,
        lines.size() > 1 ? "s" : "", join(numbers, ", "),
        lines.size() > most_named ? fmt::format(" and {} more", lines.size() - most_named) : "");
  }

  /// Returns the decimal mark, a point or a comma, under which more cells are numbers. A table
  /// whose commas all look like that of "1,234" could mean either, and is refused.
  [[nodiscard]] char decimal_mark() const {
    std::ptrdiff_t points = 0;
    std::ptrdiff_t commas = 0;
    for (const SheetRow* row : rows_) {
      for (const std::size_t column : columns_) {
        points += cell_number(row->cells[column], ',') ? 0 : 1;
        commas += cell_number(row->cells[column], '.') ? 0 : 1;
      }
    }
    if (points + commas > 0) return commas > points ? ',' : '.';
    for (const SheetRow* row : rows_) {
      for (const std::size_t column : columns_) {
        if (row->cells[column].find(',') == std::string::npos) continue;
        sheet_.fail(row->line,
                    fmt::format("the comma in '{}' may mark decimals or thousands; write the "
                                "number with a decimal point",
                                printable(row->cells[column])));
      }
    }
    return '.';
  }

  [[noreturn]] void fail_for_cell(const SheetRow& row, std::size_t column) const {
    const std::string& text = cell(row, column);
    sheet_.fail(row.line,
                fmt::format("'{}' in the column {} {}", printable(text), printable(heading(column)),
                            is_number(text) ? "has another decimal mark than the rest"
                                            : "is not a number"));
  }

  [[nodiscard]] CellNumber number(const SheetRow& row, std::size_t column, char mark) const {
    const auto value = cell_number(cell(row, column), mark);
    if (!value) fail_for_cell(row, column);
    return *value;
  }

  Sheet sheet_;
  std::vector<std::size_t> columns_;
  std::vector<const SheetRow*> rows_;  ///< those that hold a point
  Points result_;
};

}  // namespace

Points parse_points(std::string_view bytes, const std::string& source, const Cells& columns) {
  const WantedTable wanted{
      [](const Cells& cells) { return !point_columns(cells).empty(); }, point_columns,
      fmt::format("has no header that names its columns: {}. Add one, or name them all in order "
                  "with --columns, such as --columns x,c0",
                  columns_of_points)};
  if (!columns.empty() && !wanted.is_header(columns)) {
    throw InputError(fmt::format("the names '{}' will not do: {}", printable(join(columns, ",")),
                                 columns_of_points));
  }
  return PointsReader(read_sheet(bytes, source, wanted, columns)).read();
}

}  // namespace adsweep::table
