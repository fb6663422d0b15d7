#include "adsweep/base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace adsweep {
namespace {

constexpr char32_t replacement = 0xFFFD;

/// Edit distance in which swapping two neighbours counts once.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(d[0].begin(), d[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    d[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      d[i][j] = std::min(
          {d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d.back().back();
}

}  // namespace

std::u32string decode_utf8(std::string_view text) {
  constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
  std::u32string out;
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i]);
    const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : lead >= 0xC0 ? 1 : 0;
    char32_t code = more == 0 ? lead : lead & (0x3FU >> more);
    bool valid = (lead < 0x80 || more > 0) && lead < 0xF8 && i + more < text.size();
    for (std::size_t k = 1; valid && k <= more; ++k) {
      const auto next = static_cast<unsigned char>(text[i + k]);
      valid = (next & 0xC0U) == 0x80;
      code = code << 6U | (next & 0x3FU);
    }
    valid = valid && code >= smallest[more] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    out += valid ? code : replacement;
    i += valid ? more + 1 : 1;
  }
  return out;
}

std::string encode_utf8(std::u32string_view text) {
  std::string out;
  for (const char32_t code : text) {
    const unsigned more = code >= 0x10000 ? 3 : code >= 0x800 ? 2 : code >= 0x80 ? 1 : 0;
    out += static_cast<char>(more == 0 ? code : (0xFF80U >> more) | (code >> (6 * more)));
    for (unsigned k = more; k-- > 0;) out += static_cast<char>(0x80U | (code >> (6 * k) & 0x3FU));
  }
  return out;
}

std::string lowercase(std::string_view text) {
  std::string out(text);
  for (char& c : out) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return out;
}

std::string trim(std::string_view text) {
  constexpr std::array<std::string_view, 8> spaces{" ",      "\t",     "\r",     "\n",
                                                   "\u00A0", "\u202F", "\u200B", "\uFEFF"};
  for (std::size_t before = text.size() + 1; text.size() < before;) {
    before = text.size();
    for (const auto space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return std::string(text);
}

std::string printable(std::string_view text) {
  std::string out;
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (code < 0x20 || code == 0x7F) {
      out += c == '\n' ? "\\n" : fmt::format("\\x{:02x}", code);
    } else {
      out += c;
    }
  }
  return out;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string out;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) out += separator;
    out += parts[i];
  }
  return out;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
  constexpr std::size_t longest_word = 64;
  if (word.size() > longest_word) return "";
  const std::string* nearest = nullptr;
  // Distances count half edits. Of two words that are equally near, the one of the same length
  // wins.
  std::size_t least = 2 * (2 + word.size() / 4);
  constexpr std::size_t shortest_abbreviation = 5;
  for (const auto& candidate : known) {
    const bool abbreviated = word.size() >= shortest_abbreviation && candidate.starts_with(word);
    const std::size_t distance =
        2 * (abbreviated ? 1 : edit_distance(lowercase(word), lowercase(candidate))) +
        (candidate.size() == word.size() ? 0 : 1);
    if (distance < least) {
      least = distance;
      nearest = &candidate;
    }
  }
  return nearest != nullptr ? fmt::format(" Did you mean '{}'?", printable(*nearest)) : "";
}

std::optional<double> parse_number(std::string_view text) {
  constexpr std::string_view minus = "\u2212";
  std::string plain = trim(text);
  for (auto at = plain.find(minus); at != std::string::npos; at = plain.find(minus)) {
    plain.replace(at, minus.size(), "-");
  }
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  double value = 0;
  const char* last = plain.data() + plain.size();
  const auto [end, error] = std::from_chars(plain.data(), last, value);
  if (error != std::errc() || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string point_at(std::string_view line, std::size_t column) {
  constexpr std::size_t half_window = 45;
  std::u32string text = decode_utf8(line);
  for (char32_t& c : text) c = c < 0x20 || c == 0x7F ? U' ' : c;
  column = std::min(column, text.size());
  if (text.size() > column + half_window) text = text.substr(0, column + half_window) + U"...";
  if (column > half_window) {
    text = U"..." + text.substr(column - half_window);
    column = half_window + 3;
  }
  return fmt::format("    {}\n    {}^", encode_utf8(text), std::string(column, ' '));
}

}  // namespace adsweep
