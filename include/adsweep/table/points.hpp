#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "adsweep/profile/fit.hpp"

namespace adsweep::table {

inline constexpr std::size_t largest_table_of_points = std::size_t{32} << 20U;  ///< in bytes

struct Points {
  profile::Kind kind = profile::Kind::c0;
  std::vector<profile::Point> points;  ///< against x, even if the table has u; or against z
  std::vector<std::string> notices;    ///< what the user should know about how it was read
  std::vector<std::size_t> lines{};    ///< where each point stands in the file
};

/// Reads a table with the columns x or u, and c0; or z and b. It may be saved by a spreadsheet or
/// written by a program, with any usual separator. `columns` names the columns in place of a
/// header, and `source` names the file in messages. Throws InputError.
Points parse_points(std::string_view bytes, const std::string& source,
                    const std::vector<std::string>& columns = {});

/// A fit as the program and the Python package give it to users.
struct FittedPoints {
  profile::Fit fit;
  std::vector<std::string> remarks;  ///< on how good it is; some begin with "warning: "
};

/// Fits the points. If the fit's input_error exceeds the default tolerance, the formula ends in a
/// comment that gives it to every row. Throws InputError, which names `source` unless that is "".
FittedPoints fit_points(const Points& table, const std::string& source);

}  // namespace adsweep::table
