#include "lists.hpp"

#include <fmt/format.h>

#include <cmath>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"
#include "command_line.hpp"

namespace adsweep::cli {
namespace {

/// The most points of a grid. It is more than any figure can show, and still prints quickly.
constexpr double most_grid_points = 1e6;
constexpr double largest_time = 1e12;

std::vector<std::string> pieces_of(const std::string& text, char separator) {
  std::vector<std::string> pieces{""};
  for (const char c : text)
    c == separator ? void(pieces.emplace_back()) : pieces.back().push_back(c);
  for (std::string& piece : pieces) piece = trim(piece);
  return pieces;
}

/// Appends the points of FROM:TO:COUNT or FROM:TO:COUNT:log. Both ends are included.
void append_range(const std::string& text, std::vector<double>& points) {
  const auto parts = pieces_of(text, ':');
  const bool logarithmic = parts.size() == 4 && parts[3] == "log";
  const double count = parts.size() == 3 || logarithmic ? parse_number(parts[2]).value_or(0) : 0;
  if (count < 2 || count != std::floor(count)) {
    throw InputError(fmt::format(
        "'{}' is no range; write FROM:TO:COUNT, as in 0.5:2:16, or FROM:TO:COUNT:log. COUNT is the "
        "number of points, and at least 2",
        printable(text)));
  }
  if (count + static_cast<double>(points.size()) > most_grid_points) {
    throw InputError(fmt::format("a list may have {:.0f} points at most", most_grid_points));
  }
  const double from = number_in(parts[0], 0, largest_time);
  const double to = number_in(parts[1], 0, largest_time);
  if (logarithmic && std::min(from, to) == 0) {
    throw InputError(fmt::format("the logarithmic range '{}' cannot reach 0", printable(text)));
  }
  for (int i = 0; i < count - 1; ++i) {
    const double share = i / (count - 1);
    const double point =
        logarithmic ? from * std::pow(to / from, share) : std::lerp(from, to, share);
    // Rounding gives 0.3 where the arithmetic gave 0.30000000000000004.
    points.push_back(std::stod(fmt::format("{:.15g}", point)));
  }
  points.push_back(to);
}

}  // namespace

std::vector<double> parse_list(const std::string& text) {
  std::vector<double> points;
  for (const std::string& item : pieces_of(text, ',')) {
    if (item.find(':') == std::string::npos) {
      points.push_back(number_in(item, 0, largest_time));
    } else {
      append_range(item, points);
    }
  }
  return points;
}

}  // namespace adsweep::cli
