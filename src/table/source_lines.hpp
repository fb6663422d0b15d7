#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace adsweep::table {

struct SourceLine {
  std::size_t number = 0;  ///< in the file, from 1
  std::string text;
};

/// Cuts decoded text into the rows of a table. A row is a line, with any line ends in its quoted
/// cells, or an innermost list of {{0, 1}, {2, 3}} or [[0, 1], [2, 3]], without its brackets.
std::vector<SourceLine> source_lines(std::string_view text);

}  // namespace adsweep::table
