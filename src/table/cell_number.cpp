#include "cell_number.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "adsweep/base/text.hpp"

namespace adsweep::table {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

/// Takes the separators out of a leading "12,345,678". Any others stay, and spoil the number.
void ungroup(std::string& text, char mark) {
  const std::size_t start = text.find_first_not_of("+-");
  std::size_t at = text.find_first_not_of(decimal_digits, start);
  if (at == std::string::npos || at == start || at > start + 3 || text[start] == '0') return;
  const char separator = text[at];
  if (separator == mark || std::string_view(".,' ").find(separator) == std::string_view::npos)
    return;
  while (at < text.size() && text[at] == separator &&
         std::min(text.find_first_not_of(decimal_digits, at + 1), text.size()) == at + 4) {
    text.erase(at, 1);
    at += 3;
  }
}

}  // namespace

std::optional<double> cell_number(std::string_view cell, char mark) {
  constexpr std::size_t longest_number = 200;
  if (cell.size() > longest_number) return std::nullopt;
  // Spreadsheets keep a number as text in these two ways.
  if (cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"'))
    cell = cell.substr(2, cell.size() - 3);
  if (cell.starts_with('\'')) cell.remove_prefix(1);
  std::u32string code_points = decode_utf8(trim(cell));
  for (char32_t& c : code_points)
    c = c >= U'！' && c <= U'～' ? c - U'！' + U'!' : c;  // full width
  std::string text = lowercase(encode_utf8(code_points));
  constexpr std::array<std::array<std::string_view, 2>, 7> spellings{{{"\u2212", "-"},
                                                                      {"\u2013", "-"},
                                                                      {"\u00A0", " "},
                                                                      {"\u202F", " "},
                                                                      {"\u2019", "'"},
                                                                      {"*^", "e"},
                                                                      {"d", "e"}}};
  for (const auto& [from, to] : spellings) replace_all(text, from, to);
  if (const auto tick = text.find('`'); tick != std::string::npos) {  // Mathematica's precision
    text.erase(tick, text.find_first_not_of("0123456789.", tick + 1) - tick);
  }
  ungroup(text, mark);
  if (text.find(mark == '.' ? ',' : '.') != std::string::npos) return std::nullopt;
  std::replace(text.begin(), text.end(), ',', '.');
  return parse_number(text);
}

bool is_blank_cell(std::string_view cell) {
  constexpr std::array<std::string_view, 13> blanks{
      "", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "indeterminate"};
  return std::ranges::find(blanks, lowercase(cell)) != blanks.end();
}

}  // namespace adsweep::table
