#include "lexer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "adsweep/base/text.hpp"
#include "cleanup.hpp"
#include "vocabulary.hpp"

namespace adsweep::profile {
namespace {

using Type = Token::Type;
using View = std::u32string_view;

/// LaTeX's commands that only set the size of a bracket or the look of an equation.
bool is_layout(std::string_view name) {
  return is_one_of(
      name, {"left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr", "bigg", "biggl",
             "biggr", "Bigg", "Biggl", "Biggr", "displaystyle", "textstyle", "nonumber", "rm"});
}

/// Functions that only give a number another type.
bool is_conversion(std::string_view name) {
  return is_one_of(lowercase(name), {"float", "float32", "float64", "float128", "longdouble",
                                     "int64", "integer", "mpf", "dble", "array"});
}

class Lexer {
 public:
  Lexer(std::string_view text, const std::vector<std::string>& parameters, Reading reading)
      : source_(text), text_(clean_up(text)), scope_{&parameters, 'x'}, reading_(reading) {
    if (reading != Reading::usual) drop_continuation_marks(text_);
  }

  Tokens run(Kind kind) {
    skip_left_hand_side();
    tokens_.variable = scope_.variable = tokens_.declared.value_or(kind) == Kind::b ? 'z' : 'x';
    if (scope_.variable == 'z' && scope_.has_parameter("z")) {
      throw FormulaError("on a ray z is the variable, so it cannot name a parameter");
    }
    while (at_ < text_.size()) next();
    push({Type::end, {}}, text_.size());
    return std::move(tokens_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause, std::size_t column) const {
    throw FormulaError(cause, source_, column);
  }
  [[nodiscard]] char32_t peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : U'\0';
  }
  [[nodiscard]] bool sees(View word) const { return View(text_).substr(at_).starts_with(word); }
  bool accept(View word) {
    if (!sees(word)) return false;
    at_ += word.size();
    return true;
  }
  void skip_spaces() {
    for (; is_space(peek()); ++at_) after_space_ = true;
  }
  [[nodiscard]] bool sees_bracket() const {
    std::size_t ahead = 0;
    if (sees(U"\\left") || sees(U"\\big") || sees(U"\\Big")) {
      for (++ahead; is_letter(peek(ahead));) ++ahead;
      while (is_space(peek(ahead))) ++ahead;
    }
    return among(peek(ahead), U"([{") || (peek(ahead) == U'\\' && peek(ahead + 1) == U'{');
  }
  /// The letters, digits and underscores from here on.
  [[nodiscard]] View word_ahead() const {
    std::size_t length = 0;
    while (is_letter(peek(length)) || is_digit(peek(length)) || peek(length) == U'_') ++length;
    return View(text_).substr(at_, length);
  }

  void push(Token token, std::size_t column) {
    token.node.column = column;
    token.after_space = std::exchange(after_space_, false);
    tokens_.list.push_back(std::move(token));
  }
  void emit(char symbol, std::size_t column) { push({Type::symbol, {}, symbol}, column); }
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
    push({Type::atom, {.value = value, .spelling = shortest}}, column);
  }

  /// Passes over "C0(u) =", "C0[x_] :=", "v_plus =", "b(z) =" or "lambda x:".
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
      } else if (left == U"B") {
        fail("give b, not B, where B = -(2/3) ln(tau0 + z) + z^4 b(z)", equals);
      } else {
        fail("only 'C0', 'v_plus' or 'b' can stand before '='", equals);
      }
      at_ = equals + 1;
    }
    skip_spaces();
    for (const View lambda : {U"lambda x:", U"lambda u:", U"lambda z:"}) accept(lambda);
  }

  void next() {
    const std::size_t start = at_;
    const char32_t c = peek();
    if (is_space(c)) {
      skip_spaces();
    } else if (is_digit(c) || (c == U'.' && is_digit(peek(1)))) {
      number();
    } else if (is_letter(c)) {
      word();
    } else if (c == U'\\') {
      command();
    } else if (accept(U"{\\rm ")) {
      if (!upright_word(start)) emit('{', start);
    } else if (accept(U"**")) {
      emit('^', start);
    } else if (among(c, U"+-*/^,()[]{}")) {
      emit(static_cast<char>(c), at_++);
    } else if (among(c, superscripts)) {
      superscript();
    } else if (accept(U"√")) {
      root(start, false);
    } else if (among(c, vulgar_fractions)) {
      vulgar_fraction();
    } else if (sees(U"...") || among(c, U"…⋯")) {
      fail(std::string(no_dots), start);
    } else {
      fail(fmt::format("unexpected character '{}'", printable(encode_utf8({&c, 1}))), start);
    }
  }

  void vulgar_fraction() {
    if (at_ > 0 && is_digit(text_[at_ - 1]))
      fail("write a mixed number as a sum, such as (1 + 1/2)", at_);
    constexpr std::array<std::string_view, 7> parts{"12", "13", "23", "14", "34", "16", "18"};
    const std::string_view digits = parts.at(vulgar_fractions.find(peek()));
    emit('(', at_);
    emit_number({digits[0]}, at_);
    emit('/', at_);
    emit_number({digits[1]}, at_);
    emit(')', at_++);
  }

  /// The length of the mark that would begin an exponent here: "e", Mathematica's "*^" or
  /// Fortran's "d". In the usual reading, "d" is no such mark if a parameter is named d or d0.
  [[nodiscard]] std::size_t exponent_mark() const {
    if (among(peek(), U"eE")) return 1;
    if (sees(U"*^")) return 2;
    if (!among(peek(), U"dD")) return 0;
    return reading_ == Reading::alternative ||
                   read_word(encode_utf8(word_ahead()), scope_, true).empty()
               ? 1
               : 0;
  }

  void number() {
    const std::size_t start = at_;
    std::string digits;
    while (is_digit(peek()) || peek() == U'.') digits += static_cast<char>(text_[at_++]);
    if (accept(U"`")) {  // Mathematica's mark of precision
      while (is_digit(peek()) || peek() == U'.') ++at_;
    }
    const std::size_t mark = exponent_mark();
    if (mark > 0 && is_digit(peek(mark + (among(peek(mark), U"+-") ? 1 : 0)))) {
      at_ += mark;
      digits += 'e';
      do {
        digits += static_cast<char>(text_[at_++]);
      } while (is_digit(peek()));
    }
    for (const View fortran_kind : {U"_dp", U"_wp", U"_real64"}) accept(fortran_kind);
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
    skip_spaces();
    if (!is_digit(peek())) return;
    emit('(', at_);
    number();
    emit(')', at_);
    const bool touches = is_letter(peek());
    skip_spaces();
    if (!latex && (touches || among(peek(), U"+-"))) {
      fail("it is unclear where the argument of sqrt ends; put it in brackets", start);
    }
  }

  /// Only \gamma, γ and Mathematica's \[Gamma] may multiply a bracket without a sign.
  void refuse_gamma_function(std::size_t column) const {
    if (sees_bracket()) {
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

  /// Reads a subscript of digits, "_0", "_{12}" or "₀", and gives it as "_0"; or gives "".
  std::string subscript() {
    const std::size_t start = at_;
    std::string digits;
    while (peek() >= U'₀' && peek() <= U'₉') digits += static_cast<char>(text_[at_++] - U'₀' + '0');
    if (digits.empty() && accept(U"_")) {
      const bool braced = accept(U"{");
      while (is_digit(peek())) digits += static_cast<char>(text_[at_++]);
      if (braced && !accept(U"}")) digits.clear();
    }
    if (!digits.empty()) return '_' + digits;
    at_ = start;
    return "";
  }

  void word() {
    for (const View module :
         {U"np.", U"numpy.", U"math.", U"Math.", U"sp.", U"sympy.", U"mp.", U"mpmath.", U"jnp.",
          U"std::", U"scipy.", U"special.", U"polynomial.", U"chebyshev."}) {
      if (accept(module)) return;
    }
    const std::size_t start = at_;
    at_ += word_ahead().size();
    if (text_[at_ - 1] == U'_' && peek() == U'{' && is_digit(peek(1))) --at_;
    std::string name = encode_utf8(View(text_).substr(start, at_ - start));
    name += subscript();
    if (lowercase(name).ends_with("gamma")) refuse_gamma_function(start);
    emit_word(name, start);
  }

  /// In numpy and scipy, sinc(x) is sin(pi x)/(pi x).
  [[nodiscard]] bool follows_numpy(std::size_t column) const {
    const View before = View(text_).substr(0, column);
    return before.ends_with(U"np.") || before.ends_with(U"numpy.") || before.ends_with(U"special.");
  }

  void emit_word(const std::string& name, std::size_t column) {
    if (name == "S" && !scope_.has_parameter(name) && peek() == U'(' && is_digit(peek(1)))
      return;  // sympy's S(1)/2

    const bool before_power = among(peek(), U"^⁻ˣ") || sees(U"**");
    std::vector<Token> run = read_word(name, scope_, before_power);
    if (run.empty() && is_conversion(name) && peek() == U'(') return;
    if (auto function = find_unreserved_function(name)) {
      // With parameters c and d, "dcosh(x)" is usually d cosh(x), but "sinc(x)" cannot be sin c
      // (x).
      const bool has_argument = sees_bracket() || (peek() == U' ' && is_letter(peek(1)));
      const bool wins =
          run.size() > 1 && function->type == Type::function &&
          (reading_ == Reading::alternative ? has_argument
                                            : sees_bracket() && run[0].type == Type::function);
      function->times_pi = function->node.function == Function::sinc && follows_numpy(column);
      const bool could_be_parameter = function->order && !sees_bracket() && !before_power;
      if (wins || (run.empty() && !could_be_parameter)) run = {*function};
    }
    if (run.empty()) fail(explain_unknown(name, scope_, peek()), column);
    for (Token& token : run) push(std::move(token), column);
  }

  /// Reads the rest of "\mathrm{sech}" or "{\rm e}", if the braces hold just one word.
  bool upright_word(std::size_t start) {
    const std::size_t inside = at_;
    while (is_space(peek())) ++at_;
    const std::string name = is_letter(peek()) ? encode_utf8(word_ahead()) : "";
    at_ += word_ahead().size();
    while (is_space(peek())) ++at_;
    if (name.empty() || !accept(U"}")) {
      at_ = inside;
      return false;
    }
    if (lowercase(name) == "gamma") refuse_gamma_function(start);
    emit_word(name + subscript(), start);
    return true;
  }

  /// Reads Mathematica's \[Gamma], \[Alpha] or \[ExponentialE].
  void named_character(const std::string& name, std::size_t start) {
    if (name == "ExponentialE") return emit_word("e", start);
    if (name == "Times") return emit('*', start);
    if (is_one_of(name, {"InvisibleTimes", "IndentingNewLine"})) {
      after_space_ = true;
      return;
    }
    const std::string letter = lowercase(name.substr(name.starts_with("Curly") ? 5 : 0));
    emit_word(read_word(name, scope_, true).empty() && !letter.empty() ? letter : name, start);
  }

  /// Reads a command that begins with a backslash.
  void command() {
    const std::size_t start = at_++;
    if (among(peek(), U",;:! \r\n\\")) {
      after_space_ = after_space_ || peek() != U'!';
      ++at_;
      return;
    }
    if (among(peek(), U"{}")) return;  // "\{" is a bracket like any other
    const bool bracketed = accept(U"[");
    std::string name;
    while (peek() < 0x80 && is_letter(peek())) name += static_cast<char>(text_[at_++]);
    if (name.empty() || (bracketed && !accept(U"]"))) fail("unexpected character '\\'", start);
    if (bracketed) return named_character(name, start);
    if (name == "Gamma") refuse_gamma_function(start);
    if (is_one_of(name, {"frac", "dfrac", "tfrac"})) {
      push({Type::fraction, {.op = Node::Op::divide}}, start);
      for (int argument = 0; argument < 2 && is_digit(peek()); ++argument) {  // \frac12
        emit('{', at_);
        emit_number({static_cast<char>(peek())}, at_);
        emit('}', at_++);
      }
    } else if (is_one_of(name, {"operatorname", "mathrm", "text", "textrm", "mathit", "mathcal",
                                "mbox", "rm"}) &&
               accept(U"{")) {
      if (!upright_word(start))
        fail(fmt::format("\\{}{{...}} may hold just one name", name), start);
    } else if (name == "cdot" || name == "times") {
      emit('*', start);
    } else if (name == "sqrt" && peek() == U'[') {
      fail("write a higher root as a power, such as (1 + x^2)^(1/3)", start);
    } else if (name == "sqrt") {
      root(start, true);
    } else if (is_one_of(name, {"dots", "ldots", "cdots"})) {
      fail(std::string(no_dots), start);
    } else if (name == "quad" || name == "qquad") {
      after_space_ = true;
    } else if (!is_layout(name) ||
               (scope_.has_parameter(name) && name != "left" && name != "right")) {
      emit_word(name + subscript(), start);
    }
  }

  static constexpr View superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ˣ";
  static constexpr View vulgar_fractions = U"½⅓⅔¼¾⅙⅛";
  static constexpr std::string_view no_dots = "dots cannot stand for further terms; write them all";

  std::string_view source_;
  std::u32string text_;
  Scope scope_;
  Reading reading_;
  std::size_t at_ = 0;
  bool after_space_ = false;
  Tokens tokens_;
};

}  // namespace

Tokens tokenize(std::string_view text, const std::vector<std::string>& parameters, Kind kind,
                Reading reading) {
  return Lexer(text, parameters, reading).run(kind);
}

}  // namespace adsweep::profile
