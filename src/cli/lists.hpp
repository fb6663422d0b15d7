#pragma once

#include <string>
#include <vector>

namespace adsweep::cli {

/// Reads numbers that are not negative, and ranges FROM:TO:COUNT or FROM:TO:COUNT:log, all
/// separated by commas. Throws InputError.
std::vector<double> parse_list(const std::string& text);

}  // namespace adsweep::cli
