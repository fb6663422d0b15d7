#pragma once

#include "adsweep/profile/formula.hpp"

namespace adsweep::profile {

struct Token {
  enum class Type { atom, function, two_argument_call, fraction, symbol, end };
  Type type = Type::end;
  Node node;        ///< what an atom or a call emits; its column serves every token
  char symbol = 0;  ///< one of + - * / ^ , ( ) [ ] { }
};

struct Tokens {
  std::vector<Token> list;  ///< closed by an end token
  std::optional<Kind> declared;
  char variable = 'x';
};

/// Splits a formula into tokens, and reduces the notations to one. Throws FormulaError.
Tokens tokenize(std::string_view text, const std::vector<std::string>& parameters, Kind kind);

}  // namespace adsweep::profile
