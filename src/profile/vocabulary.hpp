#pragma once

#include "lexer.hpp"

namespace adsweep::profile {

std::string_view name_of(Function function);

/// The tokens that a word stands for: one for a known name, several for a run such as "ax" or
/// "xexp", none if it is unknown. `before_power` says that "^" follows, as in "xe^x".
std::vector<Token> read_word(const std::string& word, const std::vector<std::string>& parameters,
                             bool before_power);

/// Why a word is unknown, with a suggestion.
std::string explain_unknown(const std::string& word, const std::vector<std::string>& parameters);

}  // namespace adsweep::profile
