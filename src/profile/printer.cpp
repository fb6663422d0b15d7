#include <fmt/format.h>

#include "vocabulary.hpp"

namespace adsweep::profile {
namespace {

enum Binding { sum, product, sign, power, atom };

struct Piece {
  std::string text;
  Binding binding;
  bool ends_in_quotient = false;
};

std::string enclose(const Piece& piece, Binding needed) {
  return piece.binding < needed ? "(" + piece.text + ")" : piece.text;
}

Piece combine(Node::Op op, const Piece& left, const Piece& right) {
  switch (op) {
    case Node::Op::add: return {left.text + " + " + enclose(right, product), sum};
    case Node::Op::subtract: return {left.text + " - " + enclose(right, product), sum};
    case Node::Op::multiply:
      // (1/2)*x leaves no doubt how "1/2 x" was read.
      return {enclose(left, left.ends_in_quotient ? atom : product) + "*" + enclose(right, power),
              product};
    case Node::Op::divide:
      return {enclose(left, product) + "/" + enclose(right, power), product, true};
    default: return {enclose(left, atom) + "^" + enclose(right, atom), power};
  }
}

/// Takes the last `count` pieces off the stack, and joins them with commas.
std::string pop_list(std::vector<Piece>& stack, std::size_t count) {
  std::string list;
  for (std::size_t i = stack.size() - count; i < stack.size(); ++i) {
    list += (list.empty() ? "" : ", ") + stack[i].text;
  }
  stack.resize(stack.size() - count);
  return list;
}

}  // namespace

std::string to_string(const Formula& formula) {
  if (formula.postfix.empty()) return "";
  std::vector<Piece> stack;
  for (const Node& node : formula.postfix) {
    switch (node.op) {
      case Node::Op::number:
      case Node::Op::parameter: stack.push_back({node.spelling, atom}); break;
      case Node::Op::x: stack.push_back({{formula.variable}, atom}); break;
      case Node::Op::u: stack.push_back({"u", atom}); break;
      case Node::Op::negate: stack.back() = {"-" + enclose(stack.back(), power), sign}; break;
      case Node::Op::call:
        stack.back() = {fmt::format("{}({})", name_of(node.function), stack.back().text), atom};
        break;
      case Node::Op::call_with_order:
        stack.push_back({fmt::format("{}({})", name_of(node.function), pop_list(stack, 2)), atom});
        break;
      case Node::Op::series: {
        const std::string terms = pop_list(stack, node.terms);
        stack.back() = {fmt::format("chebval({}, [{}])", stack.back().text, terms), atom};
        break;
      }
      case Node::Op::series_on_range: {
        const std::string terms = pop_list(stack, node.terms);
        const std::string range = pop_list(stack, 2);
        stack.back() = {fmt::format("chebyshev({}, [{}], [{}])", stack.back().text, range, terms),
                        atom};
        break;
      }
      default: {
        const Piece right = std::move(stack.back());
        stack.pop_back();
        stack.back() = combine(node.op, stack.back(), right);
      }
    }
  }
  return stack.back().text;
}

}  // namespace adsweep::profile
