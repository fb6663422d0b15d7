#pragma once

#include <algorithm>
#include <string>
#include <string_view>

// What is done to pasted text before it is split into tokens. Every character keeps its place, so
// that a caret can point into the text as it was typed.
namespace adsweep::profile {

inline bool among(char32_t c, std::u32string_view set) {
  return set.find(c) != std::u32string_view::npos;
}
inline bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}
inline bool is_digit(char32_t c) { return c >= U'0' && c <= U'9'; }
bool is_letter(char32_t c);
bool is_space(char32_t c);

/// The code points of the formula with typographic forms made plain, comments blanked out and
/// final punctuation dropped. Throws FormulaError if it is too long or a comment is not closed.
std::u32string clean_up(std::string_view formula);

/// Blanks out each character that fixed-form Fortran would take for the mark of a continued line.
void drop_continuation_marks(std::u32string& text);

}  // namespace adsweep::profile
