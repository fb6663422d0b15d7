#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace adsweep {

/// Code points of UTF-8 text. A byte that is no valid UTF-8 becomes U+FFFD.
std::u32string decode_utf8(std::string_view text);
std::string encode_utf8(std::u32string_view text);

/// The text with its ASCII letters in lower case.
std::string lowercase(std::string_view text);

/// The text without white space, no-break spaces included, at either end.
std::string trim(std::string_view text);

/// The text with control characters written as escapes, fit for one line of a terminal.
std::string printable(std::string_view text);

std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// " Did you mean 'x'?" for the known word nearest to a mistyped one, or "" if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

/// Reads the whole text as one finite number, or gives nothing. A Unicode minus sign is accepted.
std::optional<double> parse_number(std::string_view text);

/// Two indented lines: the text, cut to a window if long, and a caret under code point `column`.
std::string point_at(std::string_view line, std::size_t column);

}  // namespace adsweep
