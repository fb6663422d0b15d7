#include "adsweep/table/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/numbers.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/table/csv.hpp"
#include "cell_number.hpp"

namespace adsweep::table {
namespace {

using Cells = std::vector<std::string>;
constexpr auto npos = std::string::npos;

/// The separators in the order in which they are tried. The comma comes late because it may be a
/// decimal mark. The space stands for any run of blanks.
constexpr std::string_view separators = "\t;|, ";
/// The header is looked for among this many lines at the top.
constexpr std::size_t lines_above_header = 200;
constexpr std::string_view wanted = "the columns are x or u, and c0; or z and b";

struct SourceLine {
  std::size_t number;
  std::string_view text;
};

/// Splits at the line ends outside quoted cells.
std::vector<SourceLine> split_lines(std::string_view text) {
  std::vector<SourceLine> lines;
  for (std::size_t start = 0, number = 1; start < text.size();) {
    std::size_t end = start;
    for (; end < text.size() && text[end] != '\n'; ++end) {
      const bool opens = text[end] == '"' && text[start] != '#' &&
                         (end == start || separators.substr(0, 4).find(text[end - 1]) != npos);
      if (const auto close = opens ? text.find('"', end + 1) : npos; close != npos) end = close;
    }
    lines.push_back({number, text.substr(start, end - start)});
    number += 1 + std::ranges::count(lines.back().text, '\n');
    start = end + 1;
  }
  return lines;
}

bool is_comment(std::string_view line) {
  const std::string text = trim(line);
  return text.starts_with('#') || text.starts_with('%') || text.starts_with('!') ||
         text.starts_with("//");
}

/// The cells of a line, without empty ones at its end. A line with a stray quote is one cell.
Cells split_cells(std::string_view line, char separator) {
  std::string text(line);
  if (separator == ' ') std::ranges::replace(text, '\t', ' ');
  Cells cells;
  try {
    cells = split_csv(text, separator, "").at(0).cells;
  } catch (const InputError&) {
    return {text};
  }
  if (separator == ' ') std::erase(cells, "");
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// "c0" for "C_0(x)", "$C_0$" or "C₀". A bracket that could hold a factor, as "(%)" does, stays.
std::string bare_heading(const std::string& heading) {
  const std::size_t bracket = heading.find_first_of("([");
  const bool scaled = bracket != npos && heading.find_first_of("0123456789%", bracket) != npos;
  std::u32string plain;
  for (const char32_t c : decode_utf8(scaled ? heading : heading.substr(0, bracket))) {
    if (std::u32string_view(U" \u00A0\n_${}'-").find(c) == npos) plain += c == U'₀' ? U'0' : c;
  }
  return lowercase(encode_utf8(plain));
}

/// Where the table keeps its two numbers.
struct Header {
  Cells cells;
  std::size_t at = 0;
  std::size_t value = 0;
  char separator = '\t';

  [[nodiscard]] std::string variable() const { return bare_heading(cells[at]); }
  [[nodiscard]] bool fits(const Cells& row) const {
    // Between blanks, an empty cell would shift those after it.
    return separator == ' ' ? row.size() == cells.size() : row.size() <= cells.size();
  }
};

std::optional<Header> as_header(const Cells& cells, char separator) {
  Cells plain;
  for (const std::string& cell : cells) plain.push_back(bare_heading(cell));
  const auto find = [&](std::string_view name) {
    return static_cast<std::size_t>(std::ranges::find(plain, name) - plain.begin());
  };
  for (const auto& [at, value] : {std::pair{"x", "c0"}, {"u", "c0"}, {"z", "b"}}) {
    if (find(at) < plain.size() && find(value) < plain.size()) {
      return Header{cells, find(at), find(value), separator};
    }
  }
  return std::nullopt;
}

/// A header may be a comment, as numpy's savetxt writes it.
std::optional<Header> as_header(std::string_view line) {
  if (is_comment(line))
    line.remove_prefix(std::min(line.find_first_not_of("#%!/ \t"), line.size()));
  for (const char separator : separators) {
    if (auto header = as_header(split_cells(line, separator), separator)) return header;
  }
  return std::nullopt;
}

bool is_number(const std::string& cell) { return cell_number(cell, '.') || cell_number(cell, ','); }

bool holds_point(const Header& header, const Cells& row) {
  return header.fits(row) && std::max(header.at, header.value) < row.size() &&
         is_number(row[header.at]) && is_number(row[header.value]);
}

class PointsReader {
 public:
  PointsReader(std::string_view text, std::string source)
      : lines_(split_lines(text)), source_(std::move(source)) {}

  Points read(const Cells& columns) {
    find_header(columns);
    choose_separator();
    collect_rows();
    const char mark = decimal_mark();
    const double scale = header_.variable() == "u" ? gamma_scale : 1;
    result_.kind = header_.variable() == "z" ? profile::Kind::b : profile::Kind::c0;
    for (const Row& row : rows_) {
      result_.points.push_back({scale * number(row, 0, mark), number(row, 1, mark)});
    }
    return std::move(result_);
  }

 private:
  struct Row {
    std::size_t line;
    std::array<std::string, 2> cells;
  };

  [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
    throw InputError(fmt::format("{}, line {}: {}", source_, line, cause));
  }

  [[nodiscard]] bool has_numbers_only(const SourceLine& line) const {
    return std::ranges::any_of(separators, [&](char separator) {
      const Cells cells = split_cells(line.text, separator);
      return cells.size() > 1 && std::ranges::all_of(cells, is_number);
    });
  }

  /// Takes the last line before the numbers that names the columns, since a title may name them
  /// too. Drops the lines up to there.
  void find_header(const Cells& columns) {
    if (!columns.empty()) {
      const auto given = as_header(columns, '\t');
      if (!given)
        throw InputError(
            fmt::format("the names '{}' will not do: {}", printable(join(columns, ",")), wanted));
      header_ = *given;
      return;
    }
    std::optional<std::size_t> found;
    for (std::size_t i = 0; i < std::min(lines_.size(), lines_above_header); ++i) {
      if (found && has_numbers_only(lines_[i])) break;
      const auto header = as_header(lines_[i].text);
      if (header && (!found || header->cells != header_.cells)) {
        if (found && holds_any_point(*found, i)) break;
        header_ = *header;
        found = i;
      }
    }
    if (!found) {
      throw InputError(
          fmt::format("{} has no header that names its columns: {}. Add one, or name them all in "
                      "order with --columns, such as --columns x,c0",
                      source_, wanted));
    }
    check_header(lines_[*found].number);
    lines_.erase(lines_.begin(), lines_.begin() + static_cast<std::ptrdiff_t>(*found) + 1);
  }

  [[nodiscard]] bool holds_any_point(std::size_t from, std::size_t to) const {
    return std::ranges::any_of(
        std::span(lines_).subspan(from, to - from), [&](const SourceLine& line) {
          return holds_point(header_, split_cells(line.text, header_.separator));
        });
  }

  void check_header(std::size_t line) const {
    const auto count = [&](const std::string& name) {
      return std::ranges::count(header_.cells, name, bare_heading);
    };
    for (const std::string& name :
         {header_.variable(), bare_heading(header_.cells[header_.value])}) {
      if (count(name) > 1) {
        fail(line,
             fmt::format("the column '{}' is repeated; say which is meant with --columns", name));
      }
    }
    if (count("c0") > 0 && count("z") > 0 && count("b") > 0) {
      fail(line, "the table has both c0 and b; say which is meant with --columns");
    }
    if (header_.cells[header_.at].starts_with('z') &&
        header_.cells[header_.value].starts_with('B')) {
      fail(
          line,
          "a fit takes b, not B = -(2/3) ln(tau0 + z) + z^4 b(z). If this column is b, head it so");
    }
  }

  /// Chooses the separator under which most lines hold a point. It need not be the header's:
  /// numpy's savetxt, for one, writes the header as the user typed it.
  void choose_separator() {
    const std::span<const SourceLine> first =
        std::span(lines_).first(std::min(lines_.size(), 2 * lines_above_header));
    std::ptrdiff_t most = 0;
    Header tried = header_;
    for (const char separator : header_.separator + std::string(separators)) {
      tried.separator = separator;
      const auto points = std::ranges::count_if(first, [&](const SourceLine& line) {
        return holds_point(tried, split_cells(line.text, separator));
      });
      if (points > most) header_.separator = separator;
      most = std::max(most, points);
    }
  }

  /// Lines of words above and below the numbers are left out with a notice. A line of words between
  /// two rows of numbers is an error.
  void collect_rows() {
    std::vector<std::size_t> left_out;
    std::optional<Row> words;  // the first line of words since the last point
    for (const SourceLine& line : lines_) {
      Cells cells = split_cells(line.text, header_.separator);
      if (cells.empty() || is_comment(line.text)) continue;
      const bool fits = header_.fits(cells);
      const std::size_t count = cells.size();
      cells.resize(std::max(count, header_.cells.size()));
      if (cells == header_.cells) continue;
      const Row row{line.number, {cells[header_.at], cells[header_.value]}};
      if (!is_number(row.cells[0])) {
        if (!words && !rows_.empty() && !is_blank_cell(row.cells[0])) words = row;
        left_out.push_back(line.number);
      } else if (words) {
        fail_for_cell(*words, 0);
      } else if (!fits) {
        fail(line.number, fmt::format("the header has {} columns, but this line has {}{}",
                                      header_.cells.size(), count,
                                      header_.separator == ','
                                          ? ". With decimal commas, part the columns by semicolons"
                                          : ""));
      } else if (is_blank_cell(row.cells[1])) {
        left_out.push_back(line.number);
      } else {
        rows_.push_back(row);
      }
    }
    if (rows_.empty()) throw InputError(source_ + " has no rows of numbers in its columns");
    if (!left_out.empty()) result_.notices.push_back(describe_left_out(left_out));
  }

  [[nodiscard]] std::string describe_left_out(const std::vector<std::size_t>& lines) const {
    constexpr std::size_t most_named = 5;
    Cells numbers;
    for (std::size_t i = 0; i < std::min(lines.size(), most_named); ++i)
      numbers.push_back(std::to_string(lines[i]));
    return fmt::format(
        "{}: left out for lack of a number: line{} {}{}", source_, lines.size() > 1 ? "s" : "",
        join(numbers, ", "),
        lines.size() > most_named ? fmt::format(" and {} more", lines.size() - most_named) : "");
  }

  /// Returns the decimal mark, a point or a comma, under which more cells are numbers. A table
  /// whose commas all look like that of "1,234" could mean either, and is refused.
  [[nodiscard]] char decimal_mark() const {
    std::ptrdiff_t points = 0;
    std::ptrdiff_t commas = 0;
    for (const Row& row : rows_) {
      for (const std::string& cell : row.cells) {
        points += cell_number(cell, ',') ? 0 : 1;
        commas += cell_number(cell, '.') ? 0 : 1;
      }
    }
    if (points + commas > 0) return commas > points ? ',' : '.';
    for (const Row& row : rows_) {
      for (const std::string& cell : row.cells) {
        if (cell.find(',') == npos) continue;
        fail(row.line, fmt::format("the comma in '{}' may mark decimals or thousands; write the "
                                   "number with a decimal point",
                                   printable(cell)));
      }
    }
    return '.';
  }

  [[noreturn]] void fail_for_cell(const Row& row, std::size_t column) const {
    const std::string& cell = row.cells.at(column);
    fail(row.line, fmt::format("'{}' in the column {} {}", printable(cell),
                               printable(header_.cells[column == 0 ? header_.at : header_.value]),
                               is_number(cell) ? "has another decimal mark than the rest"
                                               : "is not a number"));
  }

  [[nodiscard]] double number(const Row& row, std::size_t column, char mark) const {
    const auto value = cell_number(row.cells.at(column), mark);
    if (!value) fail_for_cell(row, column);
    return *value;
  }

  std::vector<SourceLine> lines_;
  std::string source_;
  Header header_;
  std::vector<Row> rows_;
  Points result_;
};

}  // namespace

Points parse_points(std::string_view bytes, const std::string& source, const Cells& columns) {
  const DecodedText decoded = decode_text(bytes, printable(source));
  Points table = PointsReader(decoded.text, printable(source)).read(columns);
  if (!decoded.notice.empty()) table.notices.push_back(decoded.notice);
  return table;
}

}  // namespace adsweep::table
