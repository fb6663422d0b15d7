#include "vocabulary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "adsweep/base/numbers.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::profile {
namespace {

using Op = Node::Op;
using Type = Token::Type;

/// In the order of the enumeration.
constexpr std::array<std::string_view, 25> function_names{
    "exp",  "expm1", "log",   "log1p", "sqrt",  "sin",  "cos",  "tan",  "sec",
    "csc",  "cot",   "sinh",  "cosh",  "tanh",  "sech", "csch", "coth", "asin",
    "acos", "atan",  "asinh", "acosh", "atanh", "erf",  "erfc"};

std::optional<Function> find_function(std::string name) {
  if (name == "ln") name = "log";
  if (name.starts_with("arc")) name.erase(1, 2);
  if (name.starts_with("ar") && name.ends_with('h')) name.erase(1, 1);
  const auto* found = std::find(function_names.begin(), function_names.end(), name);
  if (found == function_names.end()) return std::nullopt;
  return static_cast<Function>(found - function_names.begin());
}

Token constant(long double value, const char* spelling) {
  return {Type::atom, {.op = Op::number, .value = value, .spelling = spelling}};
}

std::optional<Token> find_name(const std::string& word,
                               const std::vector<std::string>& parameters) {
  if (const auto at = std::find(parameters.begin(), parameters.end(), word);
      at != parameters.end()) {
    const auto index = static_cast<std::size_t>(at - parameters.begin());
    return Token{Type::atom, {.op = Op::parameter, .spelling = word, .parameter = index}};
  }
  const std::string name = lowercase(word);
  if (name == "x") return Token{Type::atom, {.op = Op::x}};
  if (name == "u") return Token{Type::atom, {.op = Op::u}};
  if (name == "gamma" || name == "γ") return constant(gamma_extended, "gamma");
  if (name == "pi" || name == "π") return constant(std::numbers::pi_v<long double>, "pi");
  if (name == "e" || name == "ⅇ") return constant(std::numbers::e_v<long double>, "e");
  if (name == "pow" || name == "power") return Token{Type::two_argument_call, {.op = Op::power}};
  if (name == "rational") return Token{Type::two_argument_call, {.op = Op::divide}};
  if (const auto function = find_function(name)) {
    return Token{Type::function, {.op = Op::call, .function = *function}};
  }
  return std::nullopt;
}

bool is_euler(const Token& token) {
  return token.node.op == Op::number && token.node.spelling == "e";
}

}  // namespace

std::string_view name_of(Function function) {
  return function_names.at(static_cast<std::size_t>(function));
}

std::vector<Token> read_word(const std::string& word, const std::vector<std::string>& parameters,
                             bool before_power) {
  if (const auto whole = find_name(word, parameters)) return {*whole};
  constexpr std::size_t longest_run = 24;
  if (word.size() > longest_run) return {};
  std::vector<Token> run;
  for (std::size_t at = 0; at < word.size();) {
    std::optional<Token> token;
    std::size_t length = word.size() - at;
    while (length > 0 && !(token = find_name(word.substr(at, length), parameters))) --length;
    if (!token) return {};
    at += length;
    // A stray e or a doubled letter is far more often a slip than a factor.
    if (is_euler(*token) && !(before_power && at == word.size())) return {};
    if (!run.empty() && run.back().node.op == token->node.op &&
        run.back().node.spelling == token->node.spelling) {
      return {};
    }
    run.push_back(*token);
  }
  return run;
}

std::string explain_unknown(const std::string& word, const std::vector<std::string>& parameters) {
  const std::string name = lowercase(word);
  if (name == "abs" || name == "sign" || name == "floor" || name == "min" || name == "max" ||
      name == "heaviside") {
    return fmt::format("'{}' is not analytic, and a profile must be", word);
  }
  if (name.size() == 2 && name[0] == 'x' && name[1] >= '2' && name[1] <= '9') {
    return fmt::format("unknown name '{}'. Did you mean 'x^{}'?", word, name[1]);
  }
  if (name == "log10" || name == "log2") {
    return fmt::format("unknown name '{}'. Write log(...)/log({})", word, name.substr(3));
  }
  if (name == "z") return "unknown name 'z'. The variable is x = gamma*u; for z^2, write u";
  if (word.size() == 1) {
    return fmt::format(
        "unknown name '{0}'. Did you mean 'x', which is gamma*u? Any other name needs a value: "
        "--param {0}=1, or \"parameters\" in a sweep file",
        word);
  }
  std::vector<std::string> known = parameters;
  known.insert(known.end(), function_names.begin(), function_names.end());
  known.insert(known.end(), {"gamma", "pi", "x"});
  const std::string hint = suggestion(word, known);
  if (!hint.empty()) return fmt::format("unknown name '{}'.{}", word, hint);
  return fmt::format("unknown name '{}'. Known names: {}", word, join(known, ", "));
}

bool is_free_name(std::string_view name) {
  const std::string word(name);
  if (word.empty() || find_name(word, {})) return false;
  try {
    const auto tokens = tokenize(word, {word}, Kind::c0).list;
    return tokens.size() == 2 && tokens[0].node.spelling == word &&
           tokens[0].node.op == Op::parameter;
  } catch (const FormulaError&) {
    return false;
  }
}

}  // namespace adsweep::profile
