#include "cleanup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/formula.hpp"

namespace adsweep::profile {
namespace {

using View = std::u32string_view;

/// Turns typographic operators, and the mathematical italics that a PDF yields, into plain ones.
char32_t plain(char32_t c) {
  if (among(c, U"−–—‐‑")) return U'-';
  if (among(c, U"·⋅×∗∙•")) return U'*';
  if (among(c, U"÷⁄∕")) return U'/';
  if (c >= U'𝑎' && c <= U'𝑧') return c - U'𝑎' + U'a';
  if (c >= U'𝛼' && c <= U'𝜔') return c - U'𝛼' + U'α';
  constexpr View variants = U"ˆℎ\u00B5ϵϕϑ\uF74D";  // the last is Mathematica's own code for ⅇ
  const std::size_t at = variants.find(c);
  return at == View::npos ? c : View(U"^hμεφθⅇ")[at];
}

/// The nearest character before `at` that is no space, or 0.
char32_t visible_before(View text, std::size_t at) {
  while (at > 0 && is_space(text[at - 1])) --at;
  return at > 0 ? text[at - 1] : U'\0';
}

/// The nearest character after `at` that is no space, or 0.
char32_t visible_after(View text, std::size_t at) {
  while (++at < text.size()) {
    if (!is_space(text[at])) return text[at];
  }
  return U'\0';
}

/// Blanks out Mathematica's comments, which may be nested.
void blank_comments(std::u32string& text, std::string_view formula) {
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const View pair = View(text).substr(at, 2);
    if (pair == U"(*") {
      if (depth++ == 0) start = at;
      ++at;
    } else if (pair == U"*)" && depth > 0) {
      ++at;
      if (--depth == 0) text.replace(start, at + 1 - start, at + 1 - start, U' ');
    }
  }
  if (depth > 0) throw FormulaError("this comment is never closed", formula, start);
}

/// An ampersand at either end of a line continues it in Fortran, and aligns it in LaTeX, as does
/// one before "=".
void blank_ampersands(std::u32string& text) {
  constexpr View blanks = U" \t\r";
  for (auto at = text.find(U'&', 1); at != View::npos; at = text.find(U'&', at + 1)) {
    const std::size_t before = text.find_last_not_of(blanks, at - 1);
    const std::size_t after = text.find_first_not_of(blanks, at + 1);
    if ((before != View::npos && among(text[before], U"\n\\")) ||
        (after != View::npos && among(text[after], U"\n="))) {
      text[at] = U' ';
    }
  }
}

/// Drops the punctuation that ends a statement, or an equation in a paper: ";", "\,," or ").".
void drop_punctuation(std::u32string& text) {
  while (!text.empty()) {
    const char32_t last = text.back();
    const char32_t before = text.size() > 1 ? text[text.size() - 2] : U' ';
    if (!is_space(last) && !among(last, U";,") && (last != U'.' || is_digit(before))) return;
    text.resize(text.size() - (before == U'\\' ? 2 : 1));
  }
}

}  // namespace

bool is_letter(char32_t c) {
  return (c >= U'a' && c <= U'z') || (c >= U'A' && c <= U'Z') || (c >= U'Α' && c <= U'ω') ||
         c == U'ⅇ';
}

bool is_space(char32_t c) {
  return among(c, U" \t\r\n\u00A0\u202F\u205F\u2061\u2062\uFEFF$~") || (c >= 0x2000 && c <= 0x200D);
}

std::u32string clean_up(std::string_view formula) {
  std::u32string text = decode_utf8(formula);
  const bool has_series = lowercase(formula).find("cheb") != std::string::npos;
  const std::size_t limit = has_series ? longest_series_formula : longest_formula;
  if (text.size() > limit) {
    throw FormulaError(
        fmt::format("the formula has {} characters; the limit is {}", text.size(), limit), formula,
        limit);
  }
  std::transform(text.begin(), text.end(), text.begin(), plain);
  blank_comments(text, formula);
  blank_ampersands(text);
  drop_punctuation(text);
  return text;
}

void drop_continuation_marks(std::u32string& text) {
  constexpr std::size_t mark_column = 6;
  for (auto line = text.find(U'\n'); line != View::npos; line = text.find(U'\n', line + 1)) {
    const std::size_t at = text.find_first_not_of(U' ', line + 1);
    if (at == View::npos || at < line + mark_column || is_space(text[at])) continue;
    // Pasting may have indented the lines further. Mathematica's mark is then still recognizable.
    if (at > line + mark_column && View(text).substr(at, 2) != U"- ") continue;
    // Fortran has no implied products, so a true mark has an operator on one side.
    if (among(visible_before(text, at), U"+-*/(,") || among(visible_after(text, at), U"+-*/)")) {
      text[at] = U' ';
    }
  }
}

}  // namespace adsweep::profile
