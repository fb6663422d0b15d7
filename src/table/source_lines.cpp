#include "source_lines.hpp"

#include <algorithm>
#include <cctype>
#include <optional>

#include "adsweep/base/text.hpp"

namespace adsweep::table {
namespace {

bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

/// The length of the first line.
std::size_t line_length(std::string_view text) {
  std::size_t end = 0;
  for (; end < text.size() && text[end] != '\n'; ++end) {
    const bool opens =
        text[end] == '"' && text[0] != '#' && (end == 0 || is_one_of(text[end - 1], "\t;|,"));
    const std::size_t close = opens ? text.find('"', end + 1) : std::string_view::npos;
    if (close != std::string_view::npos) end = close;
  }
  return end;
}

/// The place of the bracket with which a list begins, after any "data =" or "np.array(".
std::optional<std::size_t> list_start(std::string_view line) {
  const std::size_t start = line.find_first_of("{[");
  if (start == std::string_view::npos) return std::nullopt;
  const std::string before = trim(line.substr(0, start));
  const bool names_it = (before.ends_with('=') || before.ends_with("array(")) &&
                        std::isalpha(static_cast<unsigned char>(before[0])) != 0;
  return before.empty() || names_it ? std::optional(start) : std::nullopt;
}

struct NestedList {
  std::vector<SourceLine> rows;
  std::size_t length = 0;  ///< to the end of its last line
};

/// Reads the list that `text` begins with, unless anything but punctuation stands between its rows.
std::optional<NestedList> read_nested_list(std::string_view text, std::size_t line) {
  constexpr int deepest = 3;  // a list of tables
  const char open = text[0];
  const char close = open == '{' ? '}' : ']';
  NestedList list;
  std::optional<SourceLine> row;
  bool quoted = false;
  int depth = 0;
  for (std::size_t& at = list.length; at < text.size() && (depth > 0 || text[at] != '\n'); ++at) {
    const char c = text[at];
    if (text.substr(at).starts_with("\\\n")) {  // Mathematica breaks a long number so
      ++at;
      ++line;
      continue;
    }
    line += c == '\n' ? 1 : 0;
    quoted = quoted != (c == '"');
    if (c == open && !quoted) {
      if (++depth > deepest || (row && !trim(row->text).empty())) return std::nullopt;
      row = {line, ""};
    } else if (c == close && !quoted) {
      if (--depth < 0) return std::nullopt;
      if (row) list.rows.push_back(std::move(*row));
      row.reset();
    } else if (row) {
      row->text += c == '\n' ? ' ' : c;
    } else if (!is_one_of(c, " \t\n,;)")) {
      return std::nullopt;
    }
  }
  if (row) return std::nullopt;
  return list;
}

}  // namespace

std::vector<SourceLine> source_lines(std::string_view text) {
  std::vector<SourceLine> lines;
  for (std::size_t number = 1; !text.empty();) {
    std::size_t length = line_length(text);
    const auto start = list_start(text.substr(0, std::min(length, text.find('\n'))));
    if (auto list = start ? read_nested_list(text.substr(*start), number) : std::nullopt) {
      std::ranges::move(list->rows, std::back_inserter(lines));
      length = *start + list->length;
    } else {
      lines.push_back({number, std::string(text.substr(0, length))});
    }
    number += 1 + std::ranges::count(text.substr(0, length), '\n');
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return lines;
}

}  // namespace adsweep::table
