#include "vocabulary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "adsweep/base/numbers.hpp"
#include "adsweep/base/text.hpp"
#include "cleanup.hpp"

namespace adsweep::profile {
namespace {

using Op = Node::Op;
using Type = Token::Type;

/// The name of each Function, in the order of the enumeration.
constexpr auto function_names = std::to_array<std::string_view>(
    {"exp",  "expm1", "log",        "log1p",   "sqrt",    "sin",     "cos",    "tan",
     "sec",  "csc",   "cot",        "sinh",    "cosh",    "tanh",    "sech",   "csch",
     "coth", "asin",  "acos",       "atan",    "asinh",   "acosh",   "atanh",  "erf",
     "erfc", "sinc",  "chebyshevt", "besselj", "bessely", "besseli", "besselk"});

/// The names of the letters from α to ω, with both forms of sigma.
constexpr std::array<std::string_view, 25> greek_names{
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};

std::optional<Function> find_reserved_function(std::string name) {
  if (name == "ln") name = "log";
  if (name.starts_with("arc")) name.erase(1, 2);
  if (name.starts_with("ar") && name.ends_with('h')) name.erase(1, 1);
  const auto* last = function_names.begin() + static_cast<int>(Function::sinc);
  const auto* found = std::find(function_names.begin(), last, name);
  if (found == last) return std::nullopt;
  return static_cast<Function>(found - function_names.begin());
}

Token constant(long double value, const char* spelling) {
  return {Type::atom, {.op = Op::number, .value = value, .spelling = spelling}};
}

Token call_of(Function function) {
  return {Type::function, {.op = Op::call, .function = function}};
}

/// One spelling for σ_1, sigma_1, varsigma1 and sigma1.
std::string common_spelling(const std::string& word) {
  std::string spelling;
  for (const char32_t c : decode_utf8(word)) {
    if (c >= U'α' && c <= U'ω') {
      spelling += greek_names.at(c - U'α');
    } else if (c != U'_') {
      spelling += encode_utf8({&c, 1});
    }
  }
  const bool variant = std::any_of(greek_names.begin(), greek_names.end(), [&](auto name) {
    return spelling.starts_with(fmt::format("var{}", name));
  });
  return variant ? spelling.substr(3) : spelling;
}

/// Finds the parameter of this name. With `loosely`, it finds the one that has the same common
/// spelling.
std::optional<Token> find_parameter(const std::string& word, const Scope& scope, bool loosely) {
  const std::vector<std::string>& names = *scope.parameters;
  auto at = std::find(names.begin(), names.end(), word);
  if (at == names.end() && loosely && !word.starts_with('_') && !word.ends_with('_')) {
    const auto alike = [spelling = common_spelling(word)](const std::string& name) {
      return common_spelling(name) == spelling;
    };
    if (std::count_if(names.begin(), names.end(), alike) == 1) {
      at = std::find_if(names.begin(), names.end(), alike);
    }
  }
  if (at == names.end()) return std::nullopt;
  const auto index = static_cast<std::size_t>(at - names.begin());
  return Token{Type::atom, {.op = Op::parameter, .spelling = *at, .parameter = index}};
}

std::optional<Token> find_name(const std::string& word, const Scope& scope, bool loosely) {
  if (auto parameter = find_parameter(word, scope, loosely)) return parameter;
  const std::string name = lowercase(word);
  if (name == std::string{scope.variable}) return Token{Type::atom, {.op = Op::x}};
  if (name == "u" && scope.variable == 'x') return Token{Type::atom, {.op = Op::u}};
  if (name == "gamma" || name == "γ") return constant(gamma_extended, "gamma");
  if (name == "pi" || name == "π") return constant(std::numbers::pi_v<long double>, "pi");
  if (name == "e" || name == "ⅇ") return constant(std::numbers::e_v<long double>, "e");
  if (name == "pow" || name == "power") return Token{Type::two_argument_call, {.op = Op::power}};
  if (name == "rational") return Token{Type::two_argument_call, {.op = Op::divide}};
  if (const auto function = find_reserved_function(name)) return call_of(*function);
  return std::nullopt;
}

bool is_euler(const Token& token) {
  return token.node.op == Op::number && token.node.spelling == "e";
}

std::vector<Token> split_word(const std::string& word, const Scope& scope, bool before_power,
                              bool loosely) {
  if (const auto whole = find_name(word, scope, loosely)) return {*whole};
  constexpr std::size_t longest_run = 24;
  if (word.size() > longest_run) return {};
  std::vector<Token> run;
  for (std::size_t at = 0; at < word.size();) {
    std::optional<Token> token;
    std::size_t length = word.size() - at;
    while (length > 0 && !(token = find_name(word.substr(at, length), scope, loosely))) --length;
    if (!token) return {};
    at += length;
    // A stray e or a doubled letter is far more often a typing error than a factor.
    if (is_euler(*token) && !(before_power && at == word.size())) return {};
    if (!run.empty() && run.back().node.op == token->node.op &&
        run.back().node.spelling == token->node.spelling) {
      return {};
    }
    run.push_back(*token);
  }
  return run;
}

/// The functions of an order and an argument, by the letter that papers give them.
std::optional<Function> function_of_letter(char letter) {
  const std::size_t at = std::string_view("TJYIK").find(letter);
  if (at == std::string_view::npos) return std::nullopt;
  return static_cast<Function>(static_cast<std::size_t>(Function::chebyshevt) + at);
}

/// "J_0" or "T12" as in papers, and "j0" as in scipy and C. In papers, j_0 is another function.
std::optional<Token> find_function_with_its_order(std::string word) {
  constexpr std::size_t most_digits = 3;
  if (is_one_of(word, {"j0", "j1", "i0", "i1"})) word[0] += 'A' - 'a';
  const auto function = function_of_letter(word[0]);
  const std::string digits = word.substr(word.size() > 1 && word[1] == '_' ? 2 : 1);
  if (!function || digits.empty() || digits.size() > most_digits ||
      !std::all_of(digits.begin(), digits.end(), is_digit)) {
    return std::nullopt;
  }
  Token token = call_of(*function);
  token.node.op = Op::call_with_order;
  token.order = std::stoi(digits);
  return token;
}

/// Explains a word that has a meaning in another notation, and so is no typing error.
std::string explain_foreign(const std::string& word, const Scope& scope, bool is_called) {
  const std::string name = lowercase(word);
  if (is_one_of(name,
                {"abs", "dabs", "fabs", "sign", "sgn", "floor", "ceil", "ceiling", "round", "min",
                 "max", "heaviside", "heavisidetheta", "unitstep", "piecewise", "if"})) {
    return fmt::format("'{}' is not analytic, and a profile must be", word);
  }
  if ((word == "O" && is_called) || name == "seriesdata") {
    return "the remainder O(...) of a series has no value. Delete it, or apply Normal[...] in "
           "Mathematica, to make the polynomial the profile";
  }
  if (is_called &&
      is_one_of(name, {"erfi", "erfcx", "erfinv",     "si",    "ci",   "shi",   "chi",
                       "ei",   "li",    "expi",       "exp2",  "cbrt", "atan2", "arctan2",
                       "sind", "cosd",  "tand",       "sinhc", "zeta", "beta",  "sn",
                       "cn",   "dn",    "chebyshevu", "j_0",   "j_1"})) {
    return fmt::format(
        "the function '{}' is not available. Write it with others, or tabulate the profile for "
        "'adsweep fit'",
        word);
  }
  if (name == "log10" || name == "log2") {
    return fmt::format("unknown name '{}'. Write log(...)/log({})", word, name.substr(3));
  }
  if (name.size() == 2 && name[0] == scope.variable && name[1] >= '2' && name[1] <= '9') {
    return fmt::format("unknown name '{}'. Did you mean '{}^{}'?", word, name[0], name[1]);
  }
  if (scope.variable == 'z' && is_one_of(name, {"x", "u", "r"})) {
    return fmt::format("unknown name '{}'. On a ray the variable is z = 1/r", word);
  }
  if (name == "z") {
    return "unknown name 'z'. The variable is x = gamma*u; for z^2, write u. A state on a ray is "
           "written 'b = FORMULA'";
  }
  return "";
}

}  // namespace

std::string_view name_of(Function function) {
  return function_names.at(static_cast<std::size_t>(function));
}

bool Scope::has_parameter(const std::string& word) const {
  return std::find(parameters->begin(), parameters->end(), word) != parameters->end();
}

std::vector<Token> read_word(const std::string& word, const Scope& scope, bool before_power) {
  std::vector<Token> run = split_word(word, scope, before_power, false);
  return run.empty() ? split_word(word, scope, before_power, true) : run;
}

std::optional<Token> find_unreserved_function(const std::string& word) {
  const std::string name = lowercase(word);
  if (name.size() < 2) return std::nullopt;
  if (name == "sinc") return call_of(Function::sinc);
  if (name == "chebval") return Token{Type::series, {.op = Op::series}};
  if (name == "chebyshev") return Token{Type::series, {.op = Op::series_on_range}};
  if (const auto function = find_reserved_function(name.substr(1)); function && name[0] == 'd') {
    return call_of(*function);
  }
  char letter = 0;
  if (is_one_of(name, {"chebyshevt", "chebyt", "eval_chebyt"})) letter = 'T';
  if (is_one_of(name, {"besselj", "jv", "jn", "bessel_jn", "cyl_bessel_j"})) letter = 'J';
  if (is_one_of(name, {"bessely", "yv", "yn", "bessel_yn", "cyl_neumann"})) letter = 'Y';
  if (is_one_of(name, {"besseli", "iv", "cyl_bessel_i"})) letter = 'I';
  if (is_one_of(name, {"besselk", "kv", "kn", "cyl_bessel_k"})) letter = 'K';
  if (const auto function = function_of_letter(letter)) {
    return Token{Type::two_argument_call, {.op = Op::call_with_order, .function = *function}};
  }
  return find_function_with_its_order(word);
}

std::string explain_unknown(const std::string& word, const Scope& scope, char32_t next) {
  std::string foreign = explain_foreign(word, scope, among(next, U"([{\\"));
  if (!foreign.empty()) return foreign;
  const std::string spelling = common_spelling(word);
  const bool is_greek =
      std::find(greek_names.begin(), greek_names.end(), spelling) != greek_names.end();
  if ((word.size() == 1 || is_greek || spelling == "tau0" || spelling == "eps0") && next != U'[') {
    const std::string_view variable = scope.variable == 'x' ? "'x', which is gamma*u" : "'z'";
    return fmt::format(
        "unknown name '{0}'. {1} needs a value: --param {0}=1, or \"parameters\" in a sweep file",
        word, word.size() == 1 ? fmt::format("Did you mean {}? Any other name", variable) : "It");
  }
  std::vector<std::string> known = *scope.parameters;
  known.insert(known.end(), function_names.begin(), function_names.end());
  known.insert(known.end(), {"chebval", "chebyshev", "gamma", "pi", {scope.variable}});
  // A typing error keeps one of the first two letters in place, or swaps them.
  const std::string name = lowercase(word) + "  ";
  std::vector<std::string> near = known;
  std::erase_if(near, [&](const std::string& candidate) {
    const std::string other = lowercase(candidate) + ' ';
    return word.size() < 2 || (other[0] != name[0] && other[1] != name[1] &&
                               (other[0] != name[1] || other[1] != name[0]));
  });
  const std::string hint = suggestion(word, near);
  if (!hint.empty()) return fmt::format("unknown name '{}'.{}", printable(word), hint);
  return fmt::format("unknown name '{}'. Known names: {}", printable(word), join(known, ", "));
}

bool is_free_name(std::string_view name) {
  const std::string word(name);
  const std::vector<std::string> none;
  if (word.empty() || find_name(word, {&none, 'x'}, false)) return false;
  try {
    const auto tokens = tokenize(word, {word}, Kind::c0).list;
    return tokens.size() == 2 && tokens[0].node.spelling == word &&
           tokens[0].node.op == Op::parameter;
  } catch (const FormulaError&) {
    return false;
  }
}

}  // namespace adsweep::profile
