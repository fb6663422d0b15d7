#pragma once

#include <span>
#include <string>
#include <string_view>

namespace adsweep::profile {

inline constexpr std::size_t most_chebyshev_terms = 1000;

/// "chebyshev(z, [0, end], [c0, c1, ...])", the formula for the sum of c[k] T_k(2 z/end - 1), with
/// digits that give each number back. A state with this formula ends where the argument reaches
/// `end`. Throws InputError unless `end` is positive and there are 1 to 1000 finite coefficients.
std::string chebyshev_text(std::span<const double> coefficients, double end,
                           std::string_view argument = "z");

/// A printed formula with each long list cut to its first numbers and "...", for a name or an echo.
std::string abridge(std::string_view formula);

}  // namespace adsweep::profile
