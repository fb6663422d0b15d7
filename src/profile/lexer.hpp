#pragma once

#include "adsweep/profile/formula.hpp"

namespace adsweep::profile {

struct Token {
  enum class Type { atom, function, two_argument_call, fraction, series, symbol, end };
  Type type = Type::end;
  Node node;                   ///< what an atom or a call emits; its column serves every token
  char symbol = 0;             ///< one of + - * / ^ , ( ) [ ] { }
  bool after_space = false;    ///< whether a space parts it from the token before
  std::optional<int> order{};  ///< of a function whose name holds it, as in J_0
  bool times_pi = false;       ///< for numpy's sinc, whose argument is in units of pi
};

struct Tokens {
  std::vector<Token> list;  ///< closed by an end token
  std::optional<Kind> declared;
  char variable = 'x';
};

/// How to take text that has two meanings.
enum class Reading {
  usual,       ///< as Mathematica would; the ids of stored tasks depend on it
  continued,   ///< the same, without the marks of Fortran's continued lines
  printed,     ///< also with products bound as tightly as the reader of a paper would bind them
  alternative  ///< also with d, dcosh and sinc as in Fortran or Python, despite any parameters
};

/// Splits a formula into tokens, and reduces the notations to one. Text without a left-hand side
/// is of the given kind. Throws FormulaError.
Tokens tokenize(std::string_view text, const std::vector<std::string>& parameters, Kind kind,
                Reading reading = Reading::usual);

}  // namespace adsweep::profile
