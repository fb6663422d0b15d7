#pragma once

#include <string>
#include <string_view>

namespace adsweep::table {

/// A heading without what differs between the ways in which people write it: case, punctuation,
/// LaTeX, Greek letters and subscript digits. "tau_th", "τ th" and "$\tau_{\rm th}$" all give
/// "tauth". A heading that ends in "error" gives the same as one that ends in "err".
std::string plain_heading(std::string_view heading);

}  // namespace adsweep::table
