#include "sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/table/csv.hpp"
#include "cell_number.hpp"
#include "source_lines.hpp"

namespace adsweep::table {
namespace {

/// The separators in the order in which they are tried. The comma comes late because it may be a
/// decimal mark. The space stands for any run of blanks.
constexpr std::string_view separators = "\t;|&, ";
/// The header is looked for among this many lines at the top.
constexpr std::size_t lines_above_header = 200;
/// The ways to read a table are compared on this many lines below its header.
constexpr std::size_t compared_lines = 100;
/// So many of the last ways are compared: those of a header and of a few titles that look like one.
constexpr std::size_t most_layouts = 60;

bool is_comment(std::string_view line) {
  const std::string text = trim(line);
  return text.starts_with('#') || text.starts_with('%') || text.starts_with('!') ||
         text.starts_with("//");
}

/// Whether the line is blank, or a rule of Markdown, LaTeX or plain text.
bool is_rule(std::string_view line) {
  const std::string text = trim(line);
  return text.find_first_not_of("-=+:| ") == std::string::npos ||
         (text.starts_with('\\') && text.find_first_of("&,;\t0123456789") == std::string::npos);
}

/// Makes one cell of the three in "0.63 ± 0.01".
void join_errors(Cells& cells) {
  Cells joined;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!joined.empty() && i + 1 < cells.size() && is_plus_minus(cells[i])) {
      joined.back() += cells[i] + cells[i + 1];
      ++i;
    } else {
      joined.push_back(std::move(cells[i]));
    }
  }
  cells = std::move(joined);
}

/// The cells of a line, without empty ones at its end. A line with a stray quote is one cell.
Cells split_cells(std::string_view line, char separator) {
  std::string text(separator == '&' ? line.substr(0, line.find("\\\\")) : line);
  if (separator == ' ') std::ranges::replace(text, '\t', ' ');
  Cells cells;
  try {
    cells = split_csv(text, separator, "").at(0).cells;
  } catch (const InputError&) {
    return {text};
  }
  if (separator == ' ') {
    std::erase(cells, "");
    join_errors(cells);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Parts "8.3E-01-1.9E-01", where a minus sign has filled the blank between two of Fortran's
/// fields. The second number has a decimal point, which tells it from an exponent.
Cells part_touching(const Cells& cells) {
  Cells parted;
  for (const std::string& cell : cells) {
    std::size_t start = 0;
    for (auto at = cell.find('-', 1); at != std::string::npos; at = cell.find('-', at + 1)) {
      const std::size_t next = cell.find_first_not_of("0123456789", at + 1);
      if (next == std::string::npos || cell[next] != '.' ||
          !is_number(std::string_view(cell).substr(start, at - start))) {
        continue;
      }
      parted.push_back(cell.substr(start, at - start));
      start = at;
    }
    parted.push_back(cell.substr(start));
  }
  return parted;
}

/// One way to read the table.
struct Layout {
  Cells header;
  std::vector<std::size_t> numeric_columns;
  char separator = '\t';
  std::size_t first_row = 0;  ///< counts source lines, and is 0 if the caller named the columns

  [[nodiscard]] SheetRow read(const SourceLine& line) const {
    SheetRow row{line.number, split_cells(line.text, separator)};
    Cells& cells = row.cells;
    if (separator == ' ' && cells.size() < header.size()) cells = part_touching(cells);
    // gnuplot marks a point without a value by "u", and prints some number for it.
    if (separator == ' ' && cells.size() > 2 && cells.back() == "u" && is_number(cells[1])) {
      cells[1].clear();
    }
    if (cells.size() > header.size()) drop_surplus(cells, trim(line.text));
    // Between blanks, an empty cell would shift those after it.
    if (separator == ' ' ? cells.size() != header.size() : cells.size() > header.size()) {
      row.fault = describe_count(cells.size());
    }
    row.is_commented = is_comment(line.text);
    // An empty row stands for a line that says nothing.
    if (row.is_commented && (separator == ' ' || cells.size() != header.size())) cells.clear();
    if (!cells.empty()) cells.resize(std::max(cells.size(), header.size()));
    return row;
  }

  /// The count of numbers that the row has in the columns for them.
  [[nodiscard]] std::ptrdiff_t numbers_in(const SheetRow& row) const {
    if (row.cells.empty() || row.is_commented) return 0;
    return std::ranges::count_if(numeric_columns,
                                 [&](std::size_t i) { return is_number(row.cells[i]); });
  }

 private:
  /// Drops the cells without a heading that cannot be data.
  void drop_surplus(Cells& cells, const std::string& line) const {
    const auto surplus = cells.begin() + std::ssize(header);
    if (is_comment(*surplus) || (first_row == 0 && !looks_like_number(*surplus))) {
      cells.erase(surplus, cells.end());  // a remark, or gnuplot's column of flags
    } else if (cells.size() == header.size() + 1 && separator != ',' && line.starts_with('"') &&
               !line.ends_with('"')) {
      cells.erase(cells.begin());  // R's write.table quotes the row's name, and gives it no heading
    }
  }

  [[nodiscard]] std::string describe_count(std::size_t count) const {
    std::string_view advice = "Name every column, and quote any cell that holds the separator";
    if (separator == ',') {
      advice = "Quote any cell that holds a comma, or part the columns by semicolons";
    } else if (count < header.size()) {
      advice = "Part the columns by blanks, and write NaN for a missing value";
    }
    return fmt::format("the header has {} columns, but this line has {}. {}", header.size(), count,
                       advice);
  }
};

/// Headings, with the separator that gave them.
using Headers = std::vector<std::pair<Cells, char>>;

/// Each way to take the line for a header. That may be a comment, as numpy's savetxt writes it.
Headers headers_in(std::string_view line, const WantedTable& wanted) {
  std::vector<std::string_view> texts{line};
  if (is_comment(line)) {
    texts.insert(texts.begin(),
                 line.substr(std::min(line.find_first_not_of("#%!/ \t"), line.size())));
  }
  Headers headers;
  for (const std::string_view text : texts) {
    for (const char separator : separators) {
      // Between blanks a comment's mark is no heading, though "#" may be one in a spreadsheet.
      if (separator == ' ' && text != texts[0]) continue;
      Cells cells = split_cells(text, separator);
      if (!wanted.is_header(cells)) continue;
      headers.emplace_back(std::move(cells), separator);
      break;
    }
  }
  return headers;
}

/// The layouts that the lines above the first numbers suggest, the likeliest first. A title may
/// name the columns too, so a later header is likelier. The rows' separator need not be the
/// header's: numpy's savetxt, for one, writes the header as the user typed it.
std::vector<Layout> possible_layouts(std::span<const SourceLine> lines, const WantedTable& wanted,
                                     const Cells& columns) {
  std::vector<Layout> layouts;
  const auto add = [&](const Headers& headers, std::size_t first_row) {
    std::vector<Layout> added;
    for (const auto& [header, own] : headers) {
      for (const char separator : own + std::string(separators)) {
        added.push_back({header, wanted.numeric_columns(header), separator, first_row});
      }
    }
    layouts.insert(layouts.begin(), added.begin(), added.end());
    layouts.resize(std::min(layouts.size(), most_layouts));
  };
  if (!columns.empty()) {
    add({{columns, separators[0]}}, 0);
    return layouts;
  }
  for (std::size_t i = 0; i < std::min(lines.size(), lines_above_header); ++i) {
    const auto holds_it = [&](const Layout& layout) {
      const SheetRow row = layout.read(lines[i]);
      return row.fault.empty() && layout.numbers_in(row) > 0;
    };
    const auto headers = headers_in(lines[i].text, wanted);
    if (headers.empty() && std::ranges::any_of(layouts, holds_it)) break;
    add(headers, i + 1);
  }
  return layouts;
}

/// The layout that finds the most numbers. If none finds any, the one that comes nearest is the one
/// under which an error names the true cause.
const Layout& best_layout(const std::vector<Layout>& layouts, std::span<const SourceLine> lines) {
  std::vector<std::array<std::ptrdiff_t, 3>> merits;
  for (const Layout& layout : layouts) {
    auto& [numbers, faulty_numbers, full_rows] = merits.emplace_back();
    std::size_t compared = 0;
    for (const SourceLine& line : lines.subspan(layout.first_row)) {
      if (is_rule(line.text) || is_comment(line.text)) continue;
      if (++compared > compared_lines) break;
      const SheetRow row = layout.read(line);
      (row.fault.empty() ? numbers : faulty_numbers) += layout.numbers_in(row);
      full_rows += split_cells(line.text, layout.separator).size() == layout.header.size() ? 1 : 0;
    }
    if (numbers > 0) faulty_numbers = full_rows = 0;
  }
  return layouts[std::ranges::max_element(merits) - merits.begin()];
}

bool same_headings(const Cells& a, const Cells& b) {
  return std::ranges::equal(a, b, {}, lowercase, lowercase);
}

}  // namespace

void Sheet::fail(std::size_t line, const std::string& cause) const {
  throw InputError(fmt::format("{}, line {}: {}", source, line, cause));
}

Sheet read_sheet(std::string_view bytes, const std::string& source, const WantedTable& wanted,
                 const Cells& columns) {
  const DecodedText decoded = decode_text(bytes, printable(source));
  const std::vector<SourceLine> lines = source_lines(decoded.text);
  const std::vector<Layout> layouts = possible_layouts(lines, wanted, columns);
  if (layouts.empty()) throw InputError(printable(source) + " " + wanted.lack_of_header);
  const Layout& layout = best_layout(layouts, lines);
  Sheet sheet{printable(source),
              decoded.notice,
              layout.header,
              layout.first_row > 0 ? lines[layout.first_row - 1].number : 0,
              {}};
  bool has_numbers = false;
  for (const SourceLine& line : std::span(lines).subspan(layout.first_row)) {
    if (is_rule(line.text)) continue;
    SheetRow row = layout.read(line);
    const bool is_data =
        !row.cells.empty() && std::ranges::any_of(layout.numeric_columns, [&](std::size_t i) {
          return looks_like_number(row.cells[i]);
        });
    has_numbers = has_numbers || is_data;
    const Headers headers = is_data ? Headers{} : headers_in(line.text, wanted);
    const auto repeats = [&](const auto& other) {
      return same_headings(other.first, sheet.header);
    };
    if (std::ranges::any_of(headers, repeats)) continue;
    if (has_numbers && columns.empty() && !headers.empty() &&
        headers[0].first.size() == sheet.header.size()) {
      sheet.fail(line.number, "a second table begins here, with other columns; keep one in a file");
    }
    if (!row.cells.empty()) sheet.rows.push_back(std::move(row));
  }
  return sheet;
}

}  // namespace adsweep::table
