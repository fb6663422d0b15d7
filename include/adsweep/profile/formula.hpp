#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "adsweep/base/errors.hpp"

namespace adsweep::profile {

inline constexpr std::size_t longest_formula = 4096;  ///< in characters
inline constexpr int deepest_nesting = 100;

/// What a formula gives: C0 itself, or the paper's generating function v_plus.
enum class Kind { c0, v_plus };

/// A formula that cannot be read, or that is no admissible profile.
class FormulaError : public InputError {
 public:
  explicit FormulaError(const std::string& cause) : InputError(cause), cause_(cause) {}
  /// With a caret under character `column` of `text`.
  FormulaError(const std::string& cause, std::string_view text, std::size_t column);

  /// The message without the caret.
  [[nodiscard]] const std::string& cause() const { return cause_; }

 private:
  std::string cause_;
};

enum class Function {
  exp,
  expm1,
  log,
  log1p,
  sqrt,
  sin,
  cos,
  tan,
  sec,
  csc,
  cot,
  sinh,
  cosh,
  tanh,
  sech,
  csch,
  coth,
  asin,
  acos,
  atan,
  asinh,
  acosh,
  atanh,
  erf,
  erfc
};

/// One instruction of a stack machine.
struct Node {
  enum class Op { number, x, u, parameter, negate, call, add, subtract, multiply, divide, power };
  Op op = Op::number;
  std::size_t column = 0;  ///< where in the text it came from
  long double value = 0;   ///< of a number
  std::string spelling{};  ///< of a number or a parameter
  std::size_t parameter = 0;
  Function function = Function::exp;
};

/// A parsed formula in x = gamma u.
struct Formula {
  std::string text;                     ///< as typed
  std::vector<std::string> parameters;  ///< the names that Node::parameter counts
  std::vector<Node> postfix;
  std::optional<Kind> declared;  ///< from a leading "C0 =" or "v_plus ="
  /// For the user, if the text could be meant in another way than it was read.
  std::string warning{};
};

/// Reads plain, Mathematica, Python or LaTeX notation. Throws FormulaError.
Formula parse(std::string_view text, const std::vector<std::string>& parameters = {});

/// The formula with every product and bracket spelled out. Parsing it gives the same formula.
std::string to_string(const Formula& formula);

/// Whether `name` can name a parameter: a word that formulas do not already use.
bool is_free_name(std::string_view name);

bool uses_parameter(const Formula& formula, std::size_t index);

}  // namespace adsweep::profile
