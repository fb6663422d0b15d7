#include "adsweep/table/reference.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/table/csv.hpp"
#include "headings.hpp"

namespace adsweep::table {
namespace {

std::optional<std::size_t> find_heading(const CsvRow& header, std::string_view name) {
  for (std::size_t i = 0; i < header.cells.size(); ++i) {
    if (plain_heading(header.cells[i]) == plain_heading(name)) return i;
  }
  return std::nullopt;
}

bool is_header(const CsvRow& row) {
  return find_heading(row, "name") &&
         std::any_of(compared_columns.begin(), compared_columns.end(),
                     [&](std::string_view name) { return find_heading(row, name).has_value(); });
}

/// The rows from the header on, under the separator that gives a header.
std::vector<CsvRow> split_from_header(std::string_view text, const std::string& source) {
  constexpr std::size_t longest_preamble = 100;
  std::size_t start = 0;
  for (std::size_t line = 0; line < longest_preamble && start < text.size(); ++line) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    const std::string_view candidate = text.substr(start, end - start);
    for (const char separator : {',', ';', '\t', '|'}) {
      if (std::count(candidate.begin(), candidate.end(), '"') % 2 != 0 ||
          !is_header(split_csv(candidate, separator, source)[0])) {
        continue;
      }
      // The lines above the header are replaced by blank ones, so that the rows keep their line
      // numbers.
      auto rows = split_csv(std::string(line, '\n').append(text.substr(start)), separator, source);
      rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(line));
      return rows;
    }
    start = end + 1;
  }
  throw InputError(fmt::format(
      "{} has no header row with 'name' and one of u0_fg, u0_eh, w_th, tau_th, T_th, s_i, s_f",
      source));
}

/// Takes the error, in units of the last digit, out of a number such as 0.6306(2).
double take_bracket(std::string& text) {
  const auto open = text.find('(');
  const auto close = text.find_first_not_of("0123456789", open + 1);
  if (open == std::string::npos || close == std::string::npos || text[close] != ')' ||
      close == open + 1 || (close + 1 < text.size() && text[close + 1] != 'e')) {
    return missing;
  }
  const double units = parse_number(text.substr(open + 1, close - open - 1)).value_or(missing);
  text.erase(open, close - open + 1);
  return units;
}

class Reader {
 public:
  Reader(CsvRow header, std::string source)
      : header_(std::move(header)), source_(std::move(source)) {
    while (header_.cells.back().empty()) header_.cells.pop_back();
    for (std::size_t i = 0; i < header_.cells.size(); ++i) {
      const std::string& heading = header_.cells[i];
      places_.emplace(plain_heading(heading), i);
      const bool used = is_header({0, {heading, "name"}}) || plain_heading(heading) == "name";
      if (used && find_heading(header_, heading) != i) {
        fail(header_, fmt::format("the column '{}' is repeated", printable(heading)));
      }
    }
  }

  [[nodiscard]] std::optional<ReferenceRow> read(const CsvRow& row) const {
    const auto filled =
        std::count_if(row.cells.begin(), row.cells.end(), [](const auto& c) { return !c.empty(); });
    const bool comment = row.cells[0].starts_with('#') && row.cells.size() < header_.cells.size();
    if (filled <= 1 || comment || is_header(row)) return std::nullopt;  // blank, or a note
    for (std::size_t i = header_.cells.size(); i < row.cells.size(); ++i) {
      if (row.cells[i].empty()) continue;
      fail(row,
           fmt::format(
               "there are more cells than the header's {}; quote any cell that holds the separator",
               header_.cells.size()));
    }
    ReferenceRow reference{row.line, cell(row, "name"), {}, {}};
    for (std::size_t i = 0; i < std::min(header_.cells.size(), row.cells.size()); ++i) {
      reference.others[header_.cells[i]] = row.cells[i];
    }
    for (std::size_t i = 0; i < compared_columns.size(); ++i) {
      reference.values[i] = number(row, compared_columns[i]);
      const double error = number(row, fmt::format("{}_err", compared_columns[i])).value;
      if (!std::isnan(error)) reference.values[i].error = error;
    }
    return reference;
  }

 private:
  [[noreturn]] void fail(const CsvRow& row, const std::string& cause) const {
    throw InputError(fmt::format("{}, line {}: {}", source_, row.line, cause));
  }

  [[nodiscard]] std::string cell(const CsvRow& row, std::string_view heading) const {
    const auto place = places_.find(plain_heading(heading));
    const bool given = place != places_.end() && place->second < row.cells.size();
    std::string text = given ? row.cells[place->second] : "";
    if (text.starts_with("=\"") && text.ends_with('"')) text = text.substr(2, text.size() - 3);
    return text;
  }

  [[nodiscard]] ReferenceValue number(const CsvRow& row, std::string_view heading) const {
    const std::string given = cell(row, heading);
    std::string text = lowercase(given);
    for (const std::string_view blank :
         {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}) {
      if (text == blank) return {};
    }
    if (text.starts_with('\'')) text.erase(0, 1);
    // No compared value comes near 1000, so a comma is a decimal mark and not a separator of
    // thousands.
    std::replace(text.begin(), text.end(), ',', '.');
    const double units = take_bracket(text);
    const auto value = parse_number(text);
    if (!value)
      fail(row, fmt::format("'{}' in the column {} is not a number", printable(given), heading));
    const auto exponent = std::min(text.find('e'), text.size());
    const auto point = std::min(text.find('.'), exponent - 1);
    const double power = parse_number(text.substr(std::min(exponent + 1, text.size()))).value_or(0);
    const double unit = std::pow(10, power - static_cast<double>(exponent - 1 - point));
    // A spreadsheet drops trailing zeros, so "0.5" need not mean a rounding of 0.05.
    return {*value, std::min(unit / 2, 0.01 * std::abs(*value)), units * unit};
  }

  CsvRow header_;
  std::string source_;
  std::map<std::string, std::size_t> places_;  ///< of each plain heading
};

}  // namespace

std::vector<ReferenceRow> parse_reference(std::string_view bytes, const std::string& source,
                                          const Notify& notify) {
  const std::string name = printable(source);
  const DecodedText decoded = decode_text(bytes, name);
  if (!decoded.notice.empty()) store::tell(notify, decoded.notice);
  const std::vector<CsvRow> rows = split_from_header(decoded.text, name);
  const Reader reader(rows[0], name);
  std::vector<ReferenceRow> references;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (auto reference = reader.read(rows[i])) references.push_back(std::move(*reference));
  }
  if (references.empty()) throw InputError(name + " has a header but no rows");
  return references;
}

}  // namespace adsweep::table
