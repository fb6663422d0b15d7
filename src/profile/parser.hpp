#pragma once

#include "lexer.hpp"

namespace adsweep::profile {

/// The instructions for the tokens of `text`. Throws FormulaError.
std::vector<Node> to_postfix(std::string_view text, std::vector<Token> tokens, Reading reading);

}  // namespace adsweep::profile
