#include "evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "adsweep/base/numbers.hpp"

namespace adsweep::profile {
namespace {

Dual operator-(Dual a) { return {-a.v, -a.d}; }
Dual operator+(Dual a, Dual b) { return {a.v + b.v, a.d + b.d}; }
Dual operator-(Dual a, Dual b) { return {a.v - b.v, a.d - b.d}; }
Dual operator*(Dual a, Dual b) { return {a.v * b.v, a.d * b.v + a.v * b.d}; }
Dual operator/(Dual a, Dual b) { return {a.v / b.v, (a.d - a.v / b.v * b.d) / b.v}; }
Dual operator+(long double a, Dual b) { return {a + b.v, b.d}; }
Dual operator*(long double a, Dual b) { return {a * b.v, a * b.d}; }
Dual chain(long double value, Dual slope, Dual a) { return {value, a.d == 0 ? 0 : slope.v * a.d}; }
Dual log(Dual a) { return {std::log(a.v), a.d / a.v}; }
Dual sin(Dual a) { return {std::sin(a.v), std::cos(a.v) * a.d}; }
Dual cos(Dual a) { return {std::cos(a.v), -std::sin(a.v) * a.d}; }
Dual sinh(Dual a) { return {std::sinh(a.v), std::cosh(a.v) * a.d}; }
Dual cosh(Dual a) { return {std::cosh(a.v), std::sinh(a.v) * a.d}; }
Dual tanh(Dual a) { return {std::tanh(a.v), a.d / square(std::cosh(a.v))}; }
Dual exp(Dual a) {
  const long double value = std::exp(a.v);
  return {value, value * a.d};
}
Dual pow(Dual a, long double exponent) {
  if (a.d == 0) return {std::pow(a.v, exponent), 0};
  const long double lower = exponent == 2 ? a.v : std::pow(a.v, exponent - 1);
  return {lower * a.v, exponent * lower * a.d};
}
Dual pow(Dual a, Dual b) { return b.d == 0 ? pow(a, b.v) : exp(b * log(a)); }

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
    default: break;
  }
  return chain(std::erfc(a.value()), -erf_slope * exp(-(a * a)), a);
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
      default: {
        const T right = std::move(stack.back());
        stack.pop_back();
        stack.back() = combine(node.op, stack.back(), right);
      }
    }
  }
  return stack.back();
}

/// The argument of each function and power, scaled so that the result answers to a change of 1.
std::vector<Dual> arguments_at(const Formula& formula, std::span<const double> parameters,
                               long double x) {
  std::vector<Dual> arguments;
  run(formula, parameters, Dual{x, 1}, Dual{1, 0},
      [&](const Node& node, const std::vector<Dual>& stack) {
        if (node.op == Node::Op::call) arguments.push_back(stack.back());
        if (node.op != Node::Op::power) return;
        const Dual base = stack.end()[-2];
        const Dual exponent = stack.back();
        // A power law looks gentle from afar, however narrow its peak.
        constexpr long double power_weight = 16;
        const long double steepness = power_weight * exponent.v * base.d / std::hypot(1.0L, base.v);
        arguments.push_back(exponent.d != 0 ? exponent * log(base) : Dual{base.v, steepness});
      });
  return arguments;
}

/// The series in y, where x = y^root, lengthened until what cancels leaves enough terms.
Laurent expand_in_root(const Formula& formula, std::span<const double> parameters, int order,
                       int root) {
  constexpr int most_spare_terms = 32;
  std::size_t column = 0;
  const auto refuse = [&](const std::exception& why) {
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
      if (spare >= most_spare_terms) throw refuse(why);
    } catch (const NoSeries& why) {
      throw refuse(why);
    }
  }
}

}  // namespace

Dual evaluate(const Formula& formula, std::span<const double> parameters, long double x) {
  return run(formula, parameters, Dual{x, 1}, Dual{1, 0}, [](const auto&... /*unused*/) {});
}

bool may_hide_feature(const Formula& formula, std::span<const double> parameters, long double from,
                      long double to) {
  // A dozen points between the two then see the foot of exp, tanh or erf of the argument.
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
