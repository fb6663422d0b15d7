#include "cell_number.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "adsweep/base/text.hpp"

namespace adsweep::table {
namespace {

constexpr std::string_view decimal_digits = "0123456789";
constexpr std::array<std::string_view, 5> plus_minus_signs{"±", "+/-", "+-", "$\\pm$", "\\pm"};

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

/// The cell without what keeps a number as text in a spreadsheet, or gives its type in Python.
std::string_view unwrap(std::string_view cell) {
  constexpr std::array<std::array<std::string_view, 2>, 8> wrappers{{{"=\"", "\""},
                                                                     {"np.float64(", ")"},
                                                                     {"np.float32(", ")"},
                                                                     {"np.int64(", ")"},
                                                                     {"np.longdouble('", "')"},
                                                                     {"mpf('", "')"},
                                                                     {"Decimal('", "')"},
                                                                     {"'", ""}}};
  for (const auto& [open, close] : wrappers) {
    if (cell.size() >= open.size() + close.size() && cell.starts_with(open) &&
        cell.ends_with(close)) {
      return cell.substr(open.size(), cell.size() - open.size() - close.size());
    }
  }
  return cell;
}

/// The cell in lower-case ASCII, with "e" before an exponent and "±" before an error.
std::string usual_spelling(std::string_view cell) {
  std::string text = trim(unwrap(cell));
  if (text.find_first_not_of("0123456789.,-e") == std::string::npos) return text;
  std::u32string code_points = decode_utf8(text);
  for (char32_t& c : code_points)
    c = c >= U'！' && c <= U'～' ? c - U'！' + U'!' : c;  // full width
  text = lowercase(encode_utf8(code_points));
  for (const std::string_view sign : plus_minus_signs) replace_all(text, sign, "±");
  constexpr std::array<std::array<std::string_view, 2>, 16> spellings{{{"\u2212", "-"},
                                                                       {"\u2013", "-"},
                                                                       {"\u00A0", " "},
                                                                       {"\u202F", " "},
                                                                       {"\u2019", "'"},
                                                                       {"$", ""},
                                                                       {"^{", "^"},
                                                                       {"\\times", "*"},
                                                                       {"\\cdot", "*"},
                                                                       {"×", "*"},
                                                                       {"·", "*"},
                                                                       {" *", "*"},
                                                                       {"* ", "*"},
                                                                       {"*10^", "e"},
                                                                       {"*^", "e"},
                                                                       {"d", "e"}}};
  if (text.find("^{") != std::string::npos) std::erase(text, '}');
  for (const auto& [from, to] : spellings) replace_all(text, from, to);
  if (const auto tick = text.find('`'); tick != std::string::npos) {  // Mathematica's precision
    text.erase(tick, text.find_first_not_of("0123456789.", tick + 1) - tick);
  }
  return text;
}

/// Takes the error, in units of the last digit, out of a number such as 0.6306(2).
double take_bracket(std::string& text) {
  const auto open = text.find('(');
  const auto close = text.find_first_not_of(decimal_digits, open + 1);
  if (open == std::string::npos || close == std::string::npos || text[close] != ')' ||
      close == open + 1 || (close + 1 < text.size() && text[close + 1] != 'e')) {
    return missing;
  }
  const double units = parse_number(text.substr(open + 1, close - open - 1)).value_or(missing);
  text.erase(open, close - open + 1);
  return units;
}

/// Fortran leaves out the E of an exponent that has three digits, as in 5.879-105.
void restore_exponent_mark(std::string& text) {
  const auto sign = text.find_last_of("+-");
  if (sign != std::string::npos && sign + 4 == text.size() && text.find('.') < sign &&
      text.find('e') == std::string::npos && text[sign + 1] != '0') {
    text.insert(sign, "e");
  }
}

std::optional<CellNumber> read_decimal(std::string text, char mark) {
  ungroup(text, mark);
  if (text.find(mark == '.' ? ',' : '.') != std::string::npos) return std::nullopt;
  std::ranges::replace(text, ',', '.');
  const double units = take_bracket(text);
  restore_exponent_mark(text);
  const auto value = parse_number(text);
  if (!value) return std::nullopt;
  const auto exponent = std::min(text.find('e'), text.size());
  const auto point = std::min(text.find('.'), exponent - 1);
  const double power = parse_number(text.substr(std::min(exponent + 1, text.size()))).value_or(0);
  const double unit = std::pow(10, power - static_cast<double>(exponent - 1 - point));
  return CellNumber{*value, unit, units * unit};
}

std::optional<CellNumber> read_fraction(const std::string& text, std::size_t slash) {
  const auto above = parse_number(text.substr(0, slash));
  const auto below = parse_number(text.substr(slash + 1));
  const bool is_whole = text.find_first_of(".e") == std::string::npos;
  if (!above || !below || !is_whole || *below <= 0) return std::nullopt;
  return CellNumber{*above / *below};
}

}  // namespace

std::optional<CellNumber> cell_number(std::string_view cell, char mark) {
  constexpr std::size_t longest_number = 200;
  if (cell.size() > longest_number) return std::nullopt;
  const std::string text = usual_spelling(cell);
  if (const auto slash = text.find('/'); slash != std::string::npos)
    return read_fraction(text, slash);
  const std::string_view sign = plus_minus_signs[0];
  const auto at = text.find(sign);
  auto number = read_decimal(trim(text.substr(0, at)), mark);
  if (!number || at == std::string::npos) return number;
  const auto error = read_decimal(trim(text.substr(at + sign.size())), mark);
  if (!error || error->value < 0) return std::nullopt;
  number->error = error->value;
  return number;
}

std::optional<CellNumber> small_number(std::string_view cell) {
  return cell_number(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
}

bool is_number(std::string_view cell) { return cell_number(cell, '.') || cell_number(cell, ','); }

bool looks_like_number(std::string_view cell) {
  const std::size_t digit = cell.find_first_of(decimal_digits);
  return (digit != std::string_view::npos && digit == cell.find_first_not_of("+-.")) ||
         is_number(cell);
}

bool is_plus_minus(std::string_view text) {
  return std::ranges::find(plus_minus_signs, text) != plus_minus_signs.end();
}

bool is_blank_cell(std::string_view cell) {
  constexpr std::array<std::string_view, 13> blanks{
      "", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "indeterminate"};
  return std::ranges::find(blanks, lowercase(unwrap(cell))) != blanks.end();
}

}  // namespace adsweep::table
