#include "adsweep/dispatch/duration.hpp"

#include <fmt/format.h>

#include <map>
#include <vector>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numbers.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::dispatch {
namespace {

constexpr double minute = 60, hour = 3600, day = 86400;

double amount(std::string_view text) {
  const double value = parse_number(text).value_or(missing);
  return value >= 0 ? value : missing;
}

double clock_time(std::string_view text) {
  double total = 0;
  const auto dash = text.find('-');
  if (dash != std::string_view::npos) {
    total = day * amount(text.substr(0, dash));
    text.remove_prefix(dash + 1);
  }
  std::vector<double> parts;
  for (auto colon = text.find(':'); colon != std::string_view::npos; colon = text.find(':')) {
    parts.push_back(amount(text.substr(0, colon)));
    text.remove_prefix(colon + 1);
  }
  parts.push_back(amount(text));
  if (parts.size() > 3) return missing;
  double unit = dash == std::string_view::npos && parts.size() == 2 ? minute : hour;
  for (const double part : parts) {
    total += part * unit;
    unit /= 60;
  }
  return total;
}

double with_units(std::string_view text) {
  static const std::map<std::string, double, std::less<>> units{
      {"s", 1}, {"sec", 1}, {"m", minute}, {"min", minute}, {"h", hour}, {"d", day}};
  constexpr std::string_view digits = "0123456789.";
  double total = 0;
  while (!text.empty()) {
    const auto unit_start = std::min(text.find_first_not_of(digits), text.size());
    const auto unit_end = std::min(text.find_first_of(digits, unit_start), text.size());
    const auto unit = units.find(trim(text.substr(unit_start, unit_end - unit_start)));
    if (unit == units.end()) return missing;
    total += amount(text.substr(0, unit_start)) * unit->second;
    text.remove_prefix(unit_end);
  }
  return total;
}

}  // namespace

double parse_duration(std::string_view text, double bare_unit) {
  const std::string plain = lowercase(trim(text));
  const double seconds = parse_number(plain) ? amount(plain) * bare_unit
                         : plain.find_first_of(":-") != std::string::npos ? clock_time(plain)
                                                                          : with_units(plain);
  if (!(seconds > 0 && seconds < 1e4 * day)) {
    throw InputError(fmt::format(
        "'{}' is not a length of time; write it as 90s, 20m, 2h or 1-12:00:00", printable(text)));
  }
  return seconds;
}

std::string describe_duration(double seconds) {
  if (!std::isfinite(seconds)) return "unknown";
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  if (seconds < 2 * minute) return fmt::format("{:.0f} s", seconds);
  if (seconds < 2 * hour) return fmt::format("{:.0f} min", seconds / minute);
  return fmt::format("{:.1f} h", seconds / hour);
}

}  // namespace adsweep::dispatch
