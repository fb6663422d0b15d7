#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "adsweep/base/numbers.hpp"

namespace adsweep::hydro {

/// A theory of second-order hydrodynamics. With the transport coefficients of this plasma,
/// C_eta = 1/(4 pi), C_tau = (2 - ln 2)/(2 pi) and C_lambda = 1/(2 pi), its anisotropy A obeys
///
///     C_tau (1 + A/12) dA/dw + (C_tau/(3 w) + C_lambda/(8 C_eta)) A^2 + 3 A/2 = 12 C_eta/w.
enum class Model {
  brsss,  ///< Baier, Romatschke, Son, Starinets and Stephanov, arXiv:0712.2451
  mis,    ///< Mueller, Israel and Stewart, with C_lambda = 0
};

/// Throws InputError unless the name is "brsss" or "mis".
Model parse_model(std::string_view name);

/// The model's anisotropy at each w, in any order, if it is `anisotropy` at `from_w`. It is missing
/// before from_w, and once it has fallen to -12, where w stops rising. All are missing if
/// `anisotropy` is. Throws InputError unless from_w is positive.
std::vector<double> second_order(Model model, double from_w, double anisotropy,
                                 std::span<const double> w);

}  // namespace adsweep::hydro
