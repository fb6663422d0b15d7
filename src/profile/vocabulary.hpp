#pragma once

#include "lexer.hpp"

namespace adsweep::profile {

std::string_view name_of(Function function);

/// The names that one formula may use besides the functions and constants.
struct Scope {
  const std::vector<std::string>* parameters;
  char variable;  ///< x, which brings u with it, or z

  [[nodiscard]] bool has_parameter(const std::string& word) const;
};

/// The tokens that a word stands for: one for a known name, several for a run such as "ax" or
/// "xexp", none if it is unknown. `before_power` says that "^" follows, as in "xe^x". Failing all
/// else, a parameter may be spelled in another way: sigma as σ, or a1 as a_1.
std::vector<Token> read_word(const std::string& word, const Scope& scope, bool before_power);

/// The function of this name, if it is one that does not reserve its name: sinc, Bessel functions,
/// Chebyshev polynomials and series, and Fortran's dcosh and the like. Parameters may bear these
/// names, and they take no part in runs.
std::optional<Token> find_unreserved_function(const std::string& word);

/// Why a word is unknown, with a suggestion. `next` is the character that follows it.
std::string explain_unknown(const std::string& word, const Scope& scope, char32_t next);

}  // namespace adsweep::profile
