#include "evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "adsweep/base/numbers.hpp"
#include "bessel.hpp"

namespace adsweep::profile {
namespace {

constexpr int highest_order = 1000;

/// Arguments that a function does not take. The message says which it does.
class BadArgument : public std::domain_error {
 public:
  using std::domain_error::domain_error;
};

// The series at x = 0 is computed first, and throws for a bad argument. So a value only needs to be
// missing.
Dual refuse(const Dual& /*like*/, const char* /*cause*/) { return {missing, missing}; }
Laurent refuse(const Laurent& /*like*/, const char* cause) { throw BadArgument(cause); }

bool is_constant(const Dual& a) { return a.d == 0; }
bool is_constant(const Laurent& a) { return derivative(a).size() == 0; }

int taylor_terms(const Dual& /*a*/) { return 2; }
int taylor_terms(const Laurent& a) { return a.end(); }

template <class T>
T apply(Function function, const T& a) {
  constexpr long double erf_slope = 2 * std::numbers::inv_sqrtpi_v<long double>;
  switch (function) {
    case Function::exp: return exp(a);
    case Function::expm1: return chain(std::expm1(a.value()), exp(a), a);
    case Function::log: return log(a);
    case Function::log1p: return chain(std::log1p(a.value()), pow(1 + a, -1), a);
    case Function::sqrt: return pow(a, 0.5L);
    case Function::sin: return sin(a);
    case Function::cos: return cos(a);
    case Function::tan: return sin(a) / cos(a);
    case Function::sec: return pow(cos(a), -1);
    case Function::csc: return pow(sin(a), -1);
    case Function::cot: return cos(a) / sin(a);
    case Function::sinh: return sinh(a);
    case Function::cosh: return cosh(a);
    case Function::tanh: return tanh(a);
    case Function::sech: return 2 * exp(-a) / (1 + exp(-2 * a));
    case Function::csch: return pow(sinh(a), -1);
    case Function::coth: return pow(tanh(a), -1);
    case Function::asin: return chain(std::asin(a.value()), pow(1 + -(a * a), -0.5L), a);
    case Function::acos: return chain(std::acos(a.value()), -pow(1 + -(a * a), -0.5L), a);
    case Function::atan: return chain(std::atan(a.value()), pow(1 + a * a, -1), a);
    case Function::asinh: return chain(std::asinh(a.value()), pow(1 + a * a, -0.5L), a);
    case Function::acosh: return chain(std::acosh(a.value()), pow(-1 + a * a, -0.5L), a);
    case Function::atanh: return chain(std::atanh(a.value()), pow(1 + -(a * a), -1), a);
    case Function::erf: return chain(std::erf(a.value()), erf_slope * exp(-(a * a)), a);
    case Function::sinc: return sinc(a);
    case Function::erfc: return chain(std::erfc(a.value()), -erf_slope * exp(-(a * a)), a);
    case Function::chebyshevt:
    case Function::besselj:
    case Function::bessely:
    case Function::besseli:
    case Function::besselk: break;
  }
  return refuse(a, "this function needs an order");
}

template <class T>
T combine(Node::Op op, const T& a, const T& b) {
  switch (op) {
    case Node::Op::add: return a + b;
    case Node::Op::subtract: return a - b;
    case Node::Op::multiply: return a * b;
    case Node::Op::divide: return a / b;
    default: return pow(a, b);
  }
}

template <class T>
T apply_with_order(Function function, const T& order, const T& a, const T& one) {
  const long double n = order.value();
  if (!is_constant(order) || n != std::round(n) || std::abs(n) > highest_order) {
    return refuse(a, "the order comes first, and must be a whole number up to 1000");
  }
  if (function != Function::chebyshevt) {
    const long double at = a.value();
    return compose(bessel_series(function, static_cast<int>(n), at, taylor_terms(a)), a);
  }
  // T_(k+1) = 2 a T_k - T_(k-1), from T_(-1) = a and T_0 = 1.
  T before = a;
  T now = one;
  for (int k = 0; k < std::abs(n); ++k) before = std::exchange(now, 2 * (a * now) - before);
  return now;
}

/// The sum of c[k] T_k(t), by Clenshaw's recurrence b_k = c[k] + 2 t b_(k+1) - b_(k+2).
template <class T>
T sum_series(std::span<const T> c, const T& t) {
  T b1 = 0 * c[0];
  T b2 = b1;
  for (std::size_t k = c.size() - 1; k > 0; --k) b2 = std::exchange(b1, c[k] + 2 * (t * b1) - b2);
  return c[0] + t * b1 - b2;
}

/// The argument of the series on top of the stack, mapped from its range to [-1, 1].
template <class T>
T place_in_range(const Node& node, const std::vector<T>& stack) {
  const T* operands = &stack[stack.size() - node.terms - 3];
  const T& from = operands[1];
  const T& to = operands[2];
  if (!is_constant(from) || !is_constant(to) || !(from.value() < to.value())) {
    return refuse(from,
                  "a range is [from, to], with two constants of which the first is the lesser");
  }
  return 1 / (to.value() - from.value()) * (2 * operands[0] - from - to);
}

/// Replaces the operands of a Chebyshev series by its sum.
template <class T>
void reduce_series(const Node& node, std::vector<T>& stack) {
  constexpr long double slack = 1e-13L;  // the end of the range may be asked for as a double
  const bool has_range = node.op == Node::Op::series_on_range;
  const auto first = stack.end() - static_cast<std::ptrdiff_t>(node.terms) - (has_range ? 3 : 1);
  const T t = has_range ? place_in_range(node, stack) : *first;
  *first = has_range && !(std::abs(t.value()) <= 1 + slack)
               ? refuse(t, "the range of this series must include the boundary")
               : sum_series(std::span<const T>(stack).last(node.terms), t);
  stack.erase(first + 1, stack.end());
}

/// Runs the stack machine. `watch` sees each instruction and the stack before it.
template <class T>
T run(const Formula& formula, std::span<const double> parameters, const T& x, const T& one,
      const auto& watch) {
  std::vector<T> stack;
  stack.reserve(16);
  for (const Node& node : formula.postfix) {
    watch(node, stack);
    switch (node.op) {
      case Node::Op::number: stack.push_back(node.value * one); break;
      case Node::Op::parameter: stack.push_back(parameters[node.parameter] * one); break;
      case Node::Op::x: stack.push_back(x); break;
      case Node::Op::u: stack.push_back(1 / gamma_extended * x); break;
      case Node::Op::negate: stack.back() = -stack.back(); break;
      case Node::Op::call: stack.back() = apply(node.function, stack.back()); break;
      case Node::Op::series:
      case Node::Op::series_on_range: reduce_series(node, stack); break;
      default: {
        const T right = std::move(stack.back());
        stack.pop_back();
        stack.back() = node.op == Node::Op::call_with_order
                           ? apply_with_order(node.function, stack.back(), right, one)
                           : combine(node.op, stack.back(), right);
      }
    }
  }
  return stack.back();
}

/// The argument of each function and power, with its derivative. The derivative is scaled so that a
/// change of the argument by 1 changes the result markedly.
std::vector<Dual> arguments_at(const Formula& formula, std::span<const double> parameters,
                               long double x) {
  std::vector<Dual> arguments;
  run(formula, parameters, Dual{x, 1}, Dual{1, 0},
      [&](const Node& node, const std::vector<Dual>& stack) {
        if (node.op == Node::Op::call || node.op == Node::Op::call_with_order)
          arguments.push_back(stack.back());
        if (node.op != Node::Op::power) return;
        const Dual base = stack.end()[-2];
        const Dual exponent = stack.back();
        // A power has a small slope even a few widths from its peak, so that slope gets more
        // weight.
        constexpr long double power_weight = 16;
        const long double steepness = power_weight * exponent.v * base.d / std::hypot(1.0L, base.v);
        arguments.push_back(exponent.d != 0 ? exponent * log(base) : Dual{base.v, steepness});
      });
  return arguments;
}

/// The series in y, where x = y^root. Terms are lost when leading ones cancel, so it is computed
/// again with more spare terms until it is known up to x^order.
Laurent expand_in_root(const Formula& formula, std::span<const double> parameters, int order,
                       int root) {
  constexpr int most_spare_terms = 32;
  std::size_t column = 0;
  const auto not_analytic = [&](const std::exception& why) {
    return FormulaError(
        fmt::format("the formula is not analytic at {} = 0: {}", formula.variable, why.what()),
        formula.text, column);
  };
  for (int spare = 2;; spare *= 4) {
    std::vector<long double> unit(static_cast<std::size_t>(root) * (order + spare));
    unit[0] = 1;
    try {
      Laurent series = run(formula, parameters, Laurent(root, unit), Laurent(0, unit),
                           [&](const Node& node, const auto& /*stack*/) { column = node.column; });
      if (series.lead() < 0 && series.size() > 0) throw NoSeries("it has a pole");
      if (series.end() <= root * order) throw TooFewTerms();
      return series;
    } catch (const TooFewTerms& why) {
      if (spare >= most_spare_terms) throw not_analytic(why);
    } catch (const NoSeries& why) {
      throw not_analytic(why);
    } catch (const BadArgument& why) {
      throw FormulaError(why.what(), formula.text, column);
    }
  }
}

}  // namespace

Dual evaluate(const Formula& formula, std::span<const double> parameters, long double x) {
  return run(formula, parameters, Dual{x, 1}, Dual{1, 0}, [](const auto&... /*unused*/) {});
}

long double end_of_range(const Formula& formula, std::span<const double> parameters) {
  constexpr long double endless = std::numeric_limits<long double>::infinity();
  const auto has_range = [](const Node& node) { return node.op == Node::Op::series_on_range; };
  if (std::none_of(formula.postfix.begin(), formula.postfix.end(), has_range)) return endless;
  const auto is_inside = [&](long double x) {
    bool inside = true;
    run(formula, parameters, Dual{x, 1}, Dual{1, 0},
        [&](const Node& node, const std::vector<Dual>& stack) {
          if (has_range(node) && std::abs(place_in_range(node, stack).v) > 1) inside = false;
        });
    return inside;
  };
  // If the argument leaves its range between two steps, the formula has no value there, which
  // counts as a singularity.
  constexpr long double nearest = 1e-6L, farthest = 1e9L, growth = 1.25L;
  long double low = 0;
  long double high = nearest;
  for (; is_inside(high); high *= growth) {
    if (high > farthest) return endless;
    low = high;
  }
  for (int bit = 0; bit < std::numeric_limits<long double>::digits; ++bit) {
    const long double middle = (low + high) / 2;
    (is_inside(middle) ? low : high) = middle;
  }
  if (low < nearest)
    throw FormulaError("the argument of a series leaves its range at the boundary");
  return low;
}

bool may_hide_feature(const Formula& formula, std::span<const double> parameters, long double from,
                      long double to) {
  // If an argument changes by less than this, the 16 points of a panel lie close enough together
  // to notice a peak or a step of exp, tanh or erf.
  constexpr long double largest_change = 50;
  const std::vector<Dual> left = arguments_at(formula, parameters, from);
  const std::vector<Dual> right = arguments_at(formula, parameters, to);
  return !std::equal(left.begin(), left.end(), right.begin(), [&](Dual a, Dual b) {
    const bool steep = std::max(std::abs(a.d), std::abs(b.d)) * (to - from) > largest_change;
    return !(steep && (a.v * b.v <= 0 || a.d * b.d <= 0));
  });
}

Laurent expand(const Formula& formula, std::span<const double> parameters, int order) {
  try {
    return expand_in_root(formula, parameters, order, 1);
  } catch (const FormulaError&) {
    // cosh(sqrt(x)) is analytic although a part of it is not: look again in powers of sqrt(x).
    const Laurent series = expand_in_root(formula, parameters, order, 2);
    std::vector<long double> even;
    for (int n = 0; n < series.end(); ++n) {
      if (n % 2 == 0) {
        even.push_back(series[n]);
      } else if (series[n] != 0) {
        throw;
      }
    }
    return {0, std::move(even)};
  }
}

}  // namespace adsweep::profile
