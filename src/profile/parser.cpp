// Recursive descent over this grammar, with Mathematica's precedences:
//
//   sum     = product {("+" | "-") product}
//   product = signed {["*" | "/"] signed}        a missing operator multiplies
//   signed  = {"+" | "-"} power
//   power   = primary ["^" signed]
//   primary = atom | bracket | function ["^" atom] (bracket | powers of atoms) | \frac{}{} | series
//   series  = name "(" sum ["," list] "," list ")"
//
// In the printed reading, a product written without a sign or a space stays whole after "/"
// and in the exponent of a number, as it does in print.

#include "parser.hpp"

#include <fmt/format.h>

#include <numbers>

#include "adsweep/profile/chebyshev.hpp"
#include "vocabulary.hpp"

namespace adsweep::profile {
namespace {

using Op = Node::Op;
using Type = Token::Type;

class Parser {
 public:
  Parser(std::string_view text, std::vector<Token> tokens, Reading reading)
      : text_(text), tokens_(std::move(tokens)), reading_(reading) {}

  std::vector<Node> run() {
    if (peek().type == Type::end) fail("the formula is empty");
    sum();
    if (at(",")) fail("unexpected ','. Write decimals with a point");
    if (peek().type != Type::end) fail(fmt::format("'{}' closes no bracket", peek().symbol));
    return std::move(postfix_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { fail(cause, peek()); }
  [[noreturn]] void fail(const std::string& cause, const Token& token) const {
    throw FormulaError(cause, text_, token.node.column);
  }
  [[nodiscard]] const Token& peek() const { return tokens_[next_]; }
  const Token& take() { return tokens_[next_++]; }
  [[nodiscard]] bool at(std::string_view symbols) const {
    return peek().type == Type::symbol && symbols.find(peek().symbol) != std::string_view::npos;
  }
  [[nodiscard]] bool at_factor() const {
    return at("([{") || (peek().type != Type::symbol && peek().type != Type::end);
  }
  static bool is_literal(const Token& token) {
    return token.type == Type::atom && token.node.op == Op::number && token.node.spelling[0] <= '9';
  }
  static bool is_variable(const Node& node) { return node.op == Op::x || node.op == Op::u; }
  void emit(Op op, const Token& token) { postfix_.push_back({op, token.node.column}); }

  /// Mathematica writes 0.0015 as "1.5 10^-3".
  [[nodiscard]] bool at_power_of_ten() const {
    return is_literal(peek()) && peek().node.spelling == "10" && tokens_[next_ + 1].symbol == '^' &&
           is_literal(tokens_[next_ - 1]);
  }

  /// In the printed reading, multiplies the last value by the factors that touch it.
  void touching_factors() {
    if (reading_ < Reading::printed) return;
    while (at_factor() && (!peek().after_space || at_power_of_ten())) {
      const Token& factor = peek();
      signed_power();
      emit(Op::multiply, factor);
    }
  }

  void sum() {
    product();
    while (at("+-")) {
      const Token& sign = take();
      product();
      emit(sign.symbol == '+' ? Op::add : Op::subtract, sign);
    }
  }

  void product() {
    signed_power();
    while (at("*/") || at_factor()) {
      const Token& token = peek();
      if (at("*/")) {
        take();
      } else if (is_literal(token) && is_literal(tokens_[next_ - 1]) && !at_power_of_ten()) {
        fail("two numbers in a row; an operator is missing");
      } else {
        refuse_unclear_product();
      }
      signed_power();
      if (token.symbol == '/') touching_factors();
      emit(token.symbol == '/' ? Op::divide : Op::multiply, token);
    }
  }

  /// In e^-2x and 1/2pi, the precedence of an implied product is seldom what was meant.
  void refuse_unclear_product() const {
    const Node& factor = peek().node;
    const Token& last = tokens_[next_ - 1];
    if (next_ < 3 || peek().type != Type::atom || last.type != Type::atom || is_variable(last.node))
      return;
    const std::size_t before = next_ - (tokens_[next_ - 2].symbol == '-' && next_ > 3 ? 3 : 2);
    if (is_variable(factor) && tokens_[before].symbol == '^' &&
        tokens_[before - 1].node.spelling == "e") {
      fail("it is unclear where the exponent ends; put it in brackets");
    }
    if (factor.spelling == "pi" && tokens_[next_ - 2].symbol == '/' && is_literal(last) &&
        factor.column == last.node.column + last.node.spelling.size()) {
      fail("it is unclear whether pi divides or multiplies; use brackets");
    }
  }

  void signed_power() {
    if (++depth_ > deepest_nesting) {
      fail(
          fmt::format("the formula is nested too deeply; the limit is {} levels", deepest_nesting));
    }
    const Token& first = peek();
    bool negative = false;
    while (at("+-")) negative ^= take().symbol == '-';
    const Token& base = peek();
    primary();
    if (at("^")) {
      const Token& caret = take();
      const bool is_exponential =
          base.node.spelling == "e" || (is_literal(base) && base.node.spelling != "10");
      const bool bracketed = at("([{");
      signed_power();
      if (is_exponential && !bracketed) touching_factors();
      emit(Op::power, caret);
    }
    if (negative) emit(Op::negate, first);
    --depth_;
  }

  void primary() {
    if (at("([{")) return bracket(1);
    if (peek().type == Type::end) {
      fail(fmt::format("the formula ends where a value should follow{}",
                       text_.ends_with("...") ? "; dots cannot stand for further terms" : ""));
    }
    if (peek().type == Type::symbol) {
      fail(fmt::format("a value should stand here, not '{}'", peek().symbol));
    }
    const Token& token = take();
    if (token.type == Type::function) return call(token);
    if (token.type == Type::series) return series(token);
    if (token.type == Type::two_argument_call) bracket(2);
    if (token.type == Type::fraction) {
      fraction_argument();
      fraction_argument();
    }
    postfix_.push_back(token.node);
  }

  const Token& open_bracket(const std::string& complaint) {
    if (!at("([{")) fail(complaint);
    return take();
  }

  void close_bracket(const Token& open) {
    const char close = open.symbol == '(' ? ')' : open.symbol == '[' ? ']' : '}';
    if (peek().type == Type::end) fail(fmt::format("this '{}' is never closed", open.symbol), open);
    if (peek().symbol != close) fail(fmt::format("expected '{}', not '{}'", close, peek().symbol));
    take();
  }

  void bracket(int arguments) {
    const Token& open = open_bracket("a bracket should open here");
    sum();
    for (int i = 1; i < arguments; ++i) {
      if (!at(",")) fail("a comma and a second argument should follow");
      take();
      sum();
    }
    close_bracket(open);
  }

  /// In LaTeX, one digit or one name needs no braces.
  void fraction_argument() {
    const bool is_single =
        peek().type == Type::atom && (!is_literal(peek()) || peek().node.spelling.size() == 1);
    if (!is_single) return bracket(1);
    postfix_.push_back(take().node);
  }

  /// Reads a list "[1, 2, 3]", or the same in braces or in numpy's array(...). Returns its length.
  std::size_t list() {
    const Token* outer = at("(") && tokens_[next_ + 1].symbol == '[' ? &take() : nullptr;
    const Token& open = open_bracket("a list such as [1, 0.5] should stand here");
    std::size_t length = 0;
    for (bool more = true; more; ++length) {
      sum();
      more = at(",");
      if (more) take();
      more = more && !at(")]}");
    }
    close_bracket(open);
    if (outer != nullptr) close_bracket(*outer);
    return length;
  }

  void series(const Token& name) {
    const bool has_range = name.node.op == Op::series_on_range;
    const std::string usage = has_range ? "write chebyshev(x, [from, to], [c0, c1, ...])"
                                        : "write chebval(x, [c0, c1, ...])";
    const auto next_list = [&] {
      if (!at(",")) fail(usage);
      take();
      return list();
    };
    const Token& open = open_bracket(usage);
    sum();
    if (has_range && next_list() != 2) fail(usage, name);
    Node node = name.node;
    node.terms = next_list();
    if (node.terms > most_chebyshev_terms) {
      fail(
          fmt::format("the series has {} terms; the limit is {}", node.terms, most_chebyshev_terms),
          name);
    }
    close_bracket(open);
    postfix_.push_back(node);
  }

  void call(const Token& function) {
    const std::string_view name = name_of(function.node.function);
    const Token* exponent = nullptr;
    if (at("^")) {  // tanh^2(x)
      take();
      const bool braced = at("{");
      if (braced) take();
      if (!is_literal(peek()))
        fail(fmt::format(
            "write a power as {0}(x)^n, and an inverse function by its name, such as atan(x)",
            name));
      exponent = &take();
      if (braced && !at("}")) fail("expected '}'");
      if (braced) take();
    }
    const std::size_t column = function.node.column;
    if (const auto order = function.order) {
      postfix_.push_back(
          {Op::number, column, static_cast<long double>(*order), std::to_string(*order)});
    }
    if (function.times_pi)
      postfix_.push_back({Op::number, column, std::numbers::pi_v<long double>, "pi"});
    if (at("([{")) {
      bracket(1);
    } else {
      bare_argument(name);
    }
    if (function.times_pi) emit(Op::multiply, function);
    postfix_.push_back(function.node);
    if (exponent != nullptr) {
      postfix_.push_back(exponent->node);
      emit(Op::power, *exponent);
    }
  }

  /// Reads an argument without brackets, as in "cosh 2x". It refuses text in which the end of the
  /// argument is unclear.
  void bare_argument(std::string_view name) {
    if (peek().type != Type::atom) fail(fmt::format("{0} needs an argument, as in {0}(x)", name));
    signed_power();
    const bool is_root = name == "sqrt";
    while (!is_root && peek().type == Type::atom && !is_literal(peek())) {
      const Token& factor = peek();
      signed_power();
      emit(Op::multiply, factor);
    }
    if (at("*/([{") || (is_root && at_factor()) || at_power_of_ten()) {
      fail(fmt::format("it is unclear where the argument of {} ends; put it in brackets", name));
    }
  }

  std::string_view text_;
  std::vector<Token> tokens_;
  Reading reading_;
  std::size_t next_ = 0;
  int depth_ = 0;
  std::vector<Node> postfix_;
};

}  // namespace

std::vector<Node> to_postfix(std::string_view text, std::vector<Token> tokens, Reading reading) {
  return Parser(text, std::move(tokens), reading).run();
}

}  // namespace adsweep::profile
