#include "lexer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "adsweep/base/text.hpp"
#include "vocabulary.hpp"

namespace adsweep::profile {
namespace {

using Type = Token::Type;
using View = std::u32string_view;

bool among(char32_t c, View set) { return set.find(c) != View::npos; }
bool is_digit(char32_t c) { return c >= U'0' && c <= U'9'; }
bool is_letter(char32_t c) {
  return (c >= U'a' && c <= U'z') || (c >= U'A' && c <= U'Z') || (c >= U'Α' && c <= U'ω') ||
         c == U'ⅇ';
}
bool is_space(char32_t c) {
  return among(c, U" \t\r\n\u00A0\u202F\u205F\u2061\u2062\uFEFF$") || (c >= 0x2000 && c <= 0x200D);
}

/// Typographic forms of operators, and the mathematical italics that a PDF yields, as plain ones.
char32_t plain(char32_t c) {
  if (among(c, U"−–—‐‑")) return U'-';
  if (among(c, U"·⋅×∗∙•")) return U'*';
  if (among(c, U"÷⁄∕")) return U'/';
  if (c == U'ˆ') return U'^';
  if (c == U'ℎ') return U'h';
  if (c >= U'𝑎' && c <= U'𝑧') return c - U'𝑎' + U'a';
  if (c >= U'𝛼' && c <= U'𝜔') return c - U'𝛼' + U'α';
  return c;
}

class Lexer {
 public:
  Lexer(std::string_view text, const std::vector<std::string>& parameters)
      : source_(text), text_(decode_utf8(text)), parameters_(parameters) {
    if (text_.size() > longest_formula) {
      fail(fmt::format("the formula has {} characters; the limit is {}", text_.size(),
                       longest_formula),
           longest_formula);
    }
    std::transform(text_.begin(), text_.end(), text_.begin(), plain);
    drop_punctuation();
  }

  Tokens run(Kind kind) {
    skip_left_hand_side();
    tokens_.variable = tokens_.declared.value_or(kind) == Kind::b ? 'z' : 'x';
    while (at_ < text_.size()) next();
    tokens_.list.push_back({Type::end, {.column = text_.size()}});
    return std::move(tokens_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause, std::size_t column) const {
    throw FormulaError(cause, source_, column);
  }
  [[nodiscard]] char32_t peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : U'\0';
  }
  bool accept(View word) {
    if (!View(text_).substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }
  void emit(char symbol, std::size_t column) {
    tokens_.list.push_back({Type::symbol, {.column = column}, symbol});
  }
  void emit_number(const std::string& digits, std::size_t column) {
    long double value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc() || end != digits.data() + digits.size() || value > 1e300L ||
        (value != 0 && value < 1e-300L)) {
      fail(fmt::format("'{}' is not a number that can be used", digits), column);
    }
    // One spelling for each value, so that 0.50 and .5 make the same task.
    const std::string shortest = fmt::format("{}", static_cast<double>(value));
    std::from_chars(shortest.data(), shortest.data() + shortest.size(), value);
    tokens_.list.push_back({Type::atom, {.column = column, .value = value, .spelling = shortest}});
  }

  /// What ends a statement, or an equation in a paper: ";", "\,," or ").".
  void drop_punctuation() {
    while (!text_.empty()) {
      const char32_t last = text_.back();
      const char32_t before = text_.size() > 1 ? text_[text_.size() - 2] : U' ';
      if (!is_space(last) && !among(last, U";,") && (last != U'.' || is_digit(before))) return;
      text_.resize(text_.size() - (before == U'\\' ? 2 : 1));
    }
  }

  /// Passes over "C0(u) =", "C0[x_] :=", "v_plus =" or "lambda x:".
  void skip_left_hand_side() {
    const std::size_t equals = text_.find(U'=');
    if (equals != View::npos) {
      std::u32string left;
      for (const char32_t c : text_.substr(0, equals)) {
        if (among(c, U"([")) break;
        if (!is_space(c) && !among(c, U"_{}:\\")) left += c;
      }
      const std::string name = lowercase(encode_utf8(left));
      if (name == "c0" || name == "c₀" || name == "c") {
        tokens_.declared = Kind::c0;
      } else if (name == "vplus" || name == "v+" || name == "v₊") {
        tokens_.declared = Kind::v_plus;
      } else if (left == U"b") {
        tokens_.declared = Kind::b;
      } else {
        fail("only 'C0', 'v_plus' or 'b' can stand before '='", equals);
      }
      at_ = equals + 1;
    }
    while (is_space(peek())) ++at_;
    if (!accept(U"lambda x:")) accept(U"lambda u:");
  }

  void next() {
    const std::size_t start = at_;
    const char32_t c = peek();
    if (is_space(c)) {
      ++at_;
    } else if (is_digit(c) || (c == U'.' && is_digit(peek(1)))) {
      number();
    } else if (is_letter(c)) {
      word();
    } else if (c == U'\\') {
      command();
    } else if (accept(U"**")) {
      emit('^', start);
    } else if (among(c, U"+-*/^,()[]{}")) {
      emit(static_cast<char>(c), at_++);
    } else if (among(c, superscripts)) {
      superscript();
    } else if (accept(U"√")) {
      root(start, false);
    } else if (among(c, vulgar_fractions)) {
      if (at_ > 0 && is_digit(text_[at_ - 1]))
        fail("write a mixed number as a sum, such as (1 + 1/2)", start);
      constexpr std::array<std::string_view, 7> parts{"12", "13", "23", "14", "34", "16", "18"};
      const std::string_view digits = parts.at(vulgar_fractions.find(c));
      emit('(', start);
      emit_number({digits[0]}, start);
      emit('/', start);
      emit_number({digits[1]}, start);
      emit(')', at_++);
    } else {
      fail(fmt::format("unexpected character '{}'", printable(encode_utf8({&c, 1}))), start);
    }
  }

  void number() {
    const std::size_t start = at_;
    std::string digits;
    while (is_digit(peek()) || peek() == U'.') digits += static_cast<char>(text_[at_++]);
    if (accept(U"`")) {  // Mathematica's mark of precision
      while (is_digit(peek()) || peek() == U'.') ++at_;
    }
    // An exponent is "e-3", or Mathematica's "*^-3".
    const std::size_t mark = among(peek(), U"eE") ? 1 : peek() == U'*' && peek(1) == U'^' ? 2 : 0;
    if (mark > 0 && is_digit(peek(mark + (among(peek(mark), U"+-") ? 1 : 0)))) {
      at_ += mark;
      digits += 'e';
      do {
        digits += static_cast<char>(text_[at_++]);
      } while (is_digit(peek()));
    }
    if (digits.size() <= 2 && digits.find('.') == std::string::npos && accept(U"!")) {
      double factorial = 1;
      for (int k = std::stoi(digits); k > 1; --k) factorial *= k;
      digits = fmt::format("{}", factorial);
    }
    emit_number(digits, start);
  }

  /// A root sign covers the one number after it. Text from a PDF has lost the bar that told how far
  /// it reached, so "√1+x" and "√2x" are unclear.
  void root(std::size_t start, bool latex) {
    emit_word("sqrt", start);
    while (is_space(peek())) ++at_;
    if (!is_digit(peek())) return;
    emit('(', at_);
    number();
    emit(')', at_);
    const bool touches = is_letter(peek());
    while (is_space(peek())) ++at_;
    if (!latex && (touches || among(peek(), U"+-"))) {
      fail("it is unclear where the argument of sqrt ends; put it in brackets", start);
    }
  }

  /// Only \gamma, γ and Mathematica's \[Gamma] may multiply a bracket without a sign.
  void refuse_gamma_function(std::size_t column) const {
    if (among(peek(), U"([{") || View(text_).substr(at_).starts_with(U"\\left")) {
      fail("the Gamma function is not available; for the constant, write gamma*(...)", column);
    }
  }

  void superscript() {
    constexpr std::string_view meanings = "0123456789-+";
    emit('^', at_);
    while (among(peek(), U"⁻⁺")) {
      emit(meanings[superscripts.find(peek())], at_);
      ++at_;
    }
    const std::size_t start = at_;
    std::string digits;
    while (among(peek(), superscripts.substr(0, 10))) {
      digits += meanings[superscripts.find(text_[at_++])];
    }
    if (accept(U"ˣ")) {
      if (!digits.empty()) fail("write this exponent with ^ and brackets", start);
      emit_word("x", start);
    } else if (!digits.empty()) {
      emit_number(digits, start);
    }
  }

  void word() {
    for (const View module : {U"np.", U"numpy.", U"math.", U"Math.", U"sp.", U"sympy.", U"mp.",
                              U"mpmath.", U"jnp.", U"std::"}) {
      if (accept(module)) return;
    }
    const std::size_t start = at_;
    while (is_letter(peek()) || is_digit(peek()) || peek() == U'_') ++at_;
    const std::string name = encode_utf8(View(text_).substr(start, at_ - start));
    if (lowercase(name).ends_with("gamma")) refuse_gamma_function(start);
    emit_word(name, start);
  }

  void emit_word(const std::string& name, std::size_t column) {
    const bool is_parameter =
        std::find(parameters_.begin(), parameters_.end(), name) != parameters_.end();
    if (name == "S" && !is_parameter && peek() == U'(' && is_digit(peek(1)))
      return;  // sympy's S(1)/2

    if (tokens_.variable == 'z' && name == "z") {
      tokens_.list.push_back({Type::atom, {.op = Node::Op::x, .column = column}});
      return;
    }
    const bool before_power = among(peek(), U"^⁻ˣ") || (peek() == U'*' && peek(1) == U'*');
    auto run = read_word(name, parameters_, before_power);
    if (run.empty()) fail(explain_unknown(name, parameters_), column);
    for (auto& token : run) {
      token.node.column = column;
      tokens_.list.push_back(std::move(token));
    }
  }

  /// LaTeX's \frac and \gamma, or Mathematica's \[Gamma].
  void command() {
    const std::size_t start = at_++;
    if (among(peek(), U",;! \n")) {
      ++at_;
      return;
    }
    const bool bracketed = accept(U"[");
    std::string name;
    while (peek() < 0x80 && is_letter(peek())) name += static_cast<char>(text_[at_++]);
    if (name.empty() || (bracketed && !accept(U"]"))) fail("unexpected character '\\'", start);
    if (name == "Gamma" && !bracketed) refuse_gamma_function(start);
    if (name == "frac" || name == "dfrac" || name == "tfrac") {
      tokens_.list.push_back({Type::fraction, {.op = Node::Op::divide, .column = start}});
      for (int argument = 0; argument < 2 && is_digit(peek()); ++argument) {  // \frac12
        emit('{', at_);
        emit_number({static_cast<char>(peek())}, at_);
        emit('}', at_++);
      }
    } else if ((name == "operatorname" || name == "mathrm") && peek() == U'{' &&
               is_letter(peek(1))) {
      const std::size_t close = text_.find(U'}', at_);
      if (close == View::npos) fail("this '{' is never closed", at_);
      const std::string inner = encode_utf8(View(text_).substr(at_ + 1, close - at_ - 1));
      at_ = close + 1;
      if (lowercase(inner) == "gamma") refuse_gamma_function(start);
      emit_word(inner, start);
    } else if (name == "cdot" || name == "times") {
      emit('*', start);
    } else if (name == "sqrt" && peek() == U'[') {
      fail("write a higher root as a power, such as (1 + x^2)^(1/3)", start);
    } else if (name == "sqrt") {
      root(start, true);
    } else if (name != "left" && name != "right") {
      emit_word(name, start);
    }
  }

  static constexpr View superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ˣ";
  static constexpr View vulgar_fractions = U"½⅓⅔¼¾⅙⅛";

  std::string_view source_;
  std::u32string text_;
  const std::vector<std::string>& parameters_;
  std::size_t at_ = 0;
  Tokens tokens_;
};

}  // namespace

Tokens tokenize(std::string_view text, const std::vector<std::string>& parameters, Kind kind) {
  return Lexer(text, parameters).run(kind);
}

}  // namespace adsweep::profile
