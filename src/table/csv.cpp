#include "adsweep/table/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::table {
namespace {

bool looks_like_formula(std::string_view text) {
  const std::string start = trim(text).substr(0, 1);
  return text.starts_with('\t') || text.starts_with('\r') || start.find_first_of("=+-@") == 0;
}

/// Reads on from an opening quote. Returns the place after the closing one, or npos.
std::size_t read_quoted(std::string_view text, std::size_t at, std::string& cell) {
  for (++at; at < text.size(); ++at) {
    if (text[at] == '"' && (++at == text.size() || text[at] != '"')) return at;
    cell += text[at];
  }
  return std::string_view::npos;
}

}  // namespace

std::string csv_text(std::string_view text) {
  std::string cell = looks_like_formula(text) ? "'" : "";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\t\"\r\n") == std::string::npos ? cell : fmt::format("\"{}\"", cell);
}

std::string csv_number(double value) {
  return std::isfinite(value) ? fmt::format("{}", value) : "";
}

std::vector<CsvRow> split_csv(std::string_view text, char separator, const std::string& source) {
  std::vector<CsvRow> rows{{1, {}}};
  std::size_t line = 1;
  std::string cell;
  for (std::size_t at = 0; at <= text.size();) {
    const char c = at < text.size() ? text[at] : '\n';
    if (c == '"' && trim(cell).empty()) {
      at = read_quoted(text, at, cell);
      if (at == std::string_view::npos) {
        throw InputError(fmt::format("{}, line {}: a quote is never closed", source, line));
      }
      line += std::count(cell.begin(), cell.end(), '\n');
      continue;
    }
    ++at;
    if (c != separator && c != '\n') {
      cell += c;
      continue;
    }
    cell = trim(cell);
    if (cell.starts_with('\'') && looks_like_formula(cell.substr(1))) cell.erase(0, 1);
    rows.back().cells.push_back(std::exchange(cell, {}));
    if (c == '\n') rows.push_back({++line, {}});
  }
  rows.pop_back();
  return rows;
}

}  // namespace adsweep::table
