#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "adsweep/base/errors.hpp"

namespace adsweep::profile {

inline constexpr std::size_t longest_formula = 4096;  ///< in characters
/// The limit for a formula with Chebyshev polynomials, which has room for 1000 coefficients.
inline constexpr std::size_t longest_series_formula = 32768;
inline constexpr int deepest_nesting = 100;

/// What a formula gives: C0 itself, the paper's generating function v_plus, or b(z) on a ray.
enum class Kind { c0, v_plus, b };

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
  erfc,
  sinc,
  // These also take a whole order.
  chebyshevt,
  besselj,
  bessely,
  besseli,
  besselk
};

/// One instruction of a stack machine.
struct Node {
  enum class Op {
    number,
    x,  ///< the variable, which is z in a formula for b
    u,
    parameter,
    negate,
    call,
    add,
    subtract,
    multiply,
    divide,
    power,
    call_with_order,  ///< takes the order and the argument
    series,           ///< takes the argument and `terms` Chebyshev coefficients
    series_on_range   ///< takes the argument, the two ends of its range and the coefficients
  };
  Op op = Op::number;
  std::size_t column = 0;  ///< where in the text it came from
  long double value = 0;   ///< of a number
  std::string spelling{};  ///< of a number or a parameter
  std::size_t parameter = 0;
  Function function = Function::exp;
  std::size_t terms = 0;
};

/// A parsed formula in x = gamma u, or in z.
struct Formula {
  std::string text;                     ///< as typed
  std::vector<std::string> parameters;  ///< the names that Node::parameter counts
  std::vector<Node> postfix;
  std::optional<Kind> declared;  ///< from a leading "C0 =", "v_plus =" or "b ="
  /// A warning for the user if the text has a second plausible reading, and empty otherwise.
  std::string warning{};
  char variable = 'x';
};

/// Reads plain, Mathematica, Python, Fortran or LaTeX notation. The variable is z if the text
/// begins with "b =", or has no left-hand side and `kind` is b. Throws FormulaError.
Formula parse(std::string_view text, const std::vector<std::string>& parameters = {});
Formula parse(std::string_view text, const std::vector<std::string>& parameters, Kind kind);

/// The formula with every product and bracket spelled out. Parsing it gives the same formula.
std::string to_string(const Formula& formula);

/// Whether `name` can name a parameter: a word that formulas do not already use.
bool is_free_name(std::string_view name);

bool uses_parameter(const Formula& formula, std::size_t index);

/// The value of a formula in its parameters alone; it is not finite where there is none. Throws
/// FormulaError if the formula uses its variable.
long double constant_value(const Formula& formula, std::span<const double> parameters);

}  // namespace adsweep::profile
