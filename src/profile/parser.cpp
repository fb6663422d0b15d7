// Recursive descent over this grammar, with Mathematica's precedences:
//
//   sum     = product {("+" | "-") product}
//   product = signed {["*" | "/"] signed}        a missing operator multiplies
//   signed  = {"+" | "-"} power
//   power   = primary ["^" signed]
//   primary = atom | bracket | function ["^" atom] (bracket | powers of atoms) | \frac{}{}

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "lexer.hpp"
#include "vocabulary.hpp"

namespace adsweep::profile {
namespace {

using Op = Node::Op;
using Type = Token::Type;

class Parser {
 public:
  Parser(std::string_view text, std::vector<Token> tokens)
      : text_(text), tokens_(std::move(tokens)) {}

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
      } else if (is_literal(token) && is_literal(tokens_[next_ - 1])) {
        fail("two numbers in a row; an operator is missing");
      } else {
        refuse_unclear_product();
      }
      signed_power();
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
    primary();
    if (at("^")) {
      const Token& caret = take();
      signed_power();
      emit(Op::power, caret);
    }
    if (negative) emit(Op::negate, first);
    --depth_;
  }

  void primary() {
    if (at("([{")) return bracket(1);
    if (peek().type == Type::end) fail("the formula ends where a value should follow");
    if (peek().type == Type::symbol) {
      fail(fmt::format("a value should stand here, not '{}'", peek().symbol));
    }
    const Token& token = take();
    if (token.type == Type::function) return call(token);
    if (token.type == Type::two_argument_call) bracket(2);
    if (token.type == Type::fraction) {
      bracket(1);
      bracket(1);
    }
    postfix_.push_back(token.node);
  }

  void bracket(int arguments) {
    if (!at("([{")) fail("a bracket should open here");
    const Token& open = take();
    sum();
    for (int i = 1; i < arguments; ++i) {
      if (!at(",")) fail("a comma and a second argument should follow");
      take();
      sum();
    }
    const char close = open.symbol == '(' ? ')' : open.symbol == '[' ? ']' : '}';
    if (peek().type == Type::end) fail(fmt::format("this '{}' is never closed", open.symbol), open);
    if (peek().symbol != close) fail(fmt::format("expected '{}', not '{}'", close, peek().symbol));
    take();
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
    if (at("([{")) {
      bracket(1);
    } else {
      bare_argument(name);
    }
    postfix_.push_back(function.node);
    if (exponent != nullptr) {
      postfix_.push_back(exponent->node);
      emit(Op::power, *exponent);
    }
  }

  /// "cosh 2x". What could belong to the argument or not is refused.
  void bare_argument(std::string_view name) {
    if (peek().type != Type::atom) fail(fmt::format("{0} needs an argument, as in {0}(x)", name));
    signed_power();
    const bool is_root = name == "sqrt";
    while (!is_root && peek().type == Type::atom && !is_literal(peek())) {
      const Token& factor = peek();
      signed_power();
      emit(Op::multiply, factor);
    }
    if (at("*/([{") || (is_root && at_factor())) {
      fail(fmt::format("it is unclear where the argument of {} ends; put it in brackets", name));
    }
  }

  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  int depth_ = 0;
  std::vector<Node> postfix_;
};

}  // namespace

FormulaError::FormulaError(const std::string& cause, std::string_view text, std::size_t column)
    : InputError(cause + "\n" + point_at(text, column)), cause_(cause) {}

Formula parse(std::string_view text, const std::vector<std::string>& parameters) {
  return parse(text, parameters, Kind::c0);
}

Formula parse(std::string_view text, const std::vector<std::string>& parameters, Kind kind) {
  Tokens tokens = tokenize(text, parameters, kind);
  return {std::string(text), parameters, Parser(text, std::move(tokens.list)).run(),
          tokens.declared,   "",         tokens.variable};
}

bool uses_parameter(const Formula& formula, std::size_t index) {
  return std::any_of(formula.postfix.begin(), formula.postfix.end(), [&](const Node& node) {
    return node.op == Op::parameter && node.parameter == index;
  });
}

}  // namespace adsweep::profile
