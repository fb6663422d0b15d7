#include <fmt/format.h>

#include <array>
#include <cmath>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/profile.hpp"
#include "evaluate.hpp"

namespace adsweep::profile {
namespace {

/// Parameters are doubles, so a coefficient that should vanish may be this large.
constexpr long double rounding = 1e-14L;

Laurent without_terms_below(const Laurent& series, int power) {
  std::vector<long double> c;
  for (int n = power; n < series.end(); ++n) c.push_back(series[n]);
  return {power, std::move(c)};
}

Laurent log_of_c0(const Laurent& c0) {
  if (std::abs(c0[0] - 1) > rounding) {
    throw FormulaError(fmt::format("C0(0) must be 1, but it is {:.15g}", c0[0]));
  }
  if (std::abs(c0[1]) > rounding) {
    throw FormulaError(fmt::format(
        "C0 has a linear term, {:.6g}*x; it must begin as 1 + x^2/2 for a flat boundary", c0[1]));
  }
  if (c0[2] <= rounding) {
    throw FormulaError(
        fmt::format("the x^2 coefficient of C0 is {}; it sets the initial energy density, and must "
                    "be positive",
                    c0[2] < -rounding ? fmt::format("negative ({:.6g})", c0[2]) : "zero"));
  }
  return log(1 + without_terms_below(c0, 2));
}

/// d ln C0/dx = (sqrt(2 v' - v^2) - v)/2.
Laurent log_from_v_plus(const Laurent& v) {
  for (int n = 0; n < 3; ++n) {
    if (std::abs(v[n]) > rounding) {
      throw FormulaError(fmt::format(
          "v_plus has the term {:.6g}*x^{}, so C0 has a linear term or is not analytic at x = 0; "
          "v_plus must begin as 2*x^3/3",
          v[n], n));
    }
  }
  if (v[3] <= rounding) {
    throw FormulaError(
        "the x^3 coefficient of v_plus is zero or negative; it sets the x^2 coefficient of C0, and "
        "must be positive");
  }
  const Laurent cubic = without_terms_below(v, 3);
  const Laurent slope = 0.5L * (pow(2 * derivative(cubic) - cubic * cubic, 0.5L) - cubic);
  std::vector<long double> c(slope.end() + 1);
  for (int n = 1; n <= slope.end(); ++n) c[n] = slope[n - 1] / n;
  return {0, std::move(c)};
}

/// The error that the text gives in a comment "(* input_error = 2e-3 *)", or 0.
double commented_error(std::string_view text) {
  constexpr std::string_view opening = "(* input_error =";
  double error = 0;
  for (auto at = text.find(opening); at != std::string_view::npos; at = text.find(opening, at)) {
    at += opening.size();
    const auto given = parse_number(text.substr(at, text.find("*)", at) - at));
    if (!given || *given < 0)
      throw FormulaError("the comment's input_error must be a number, 0 or more");
    error += *given;
  }
  return error;
}

}  // namespace

Definition define(std::string_view text, const std::vector<std::string>& names,
                  std::vector<double> values) {
  return define(text, names, std::move(values), Kind::c0);
}

Definition define(std::string_view text, const std::vector<std::string>& names,
                  std::vector<double> values, Kind kind) {
  if (names.size() != values.size()) throw InputError("each parameter needs one value");
  auto formula = std::make_shared<const Formula>(parse(text, names, kind));
  kind = formula->declared.value_or(kind);
  return {std::move(formula), kind, std::move(values), missing, missing, commented_error(text)};
}

void require_whole(const Definition& definition) {
  if (!definition.formula || definition.formula->postfix.empty()) {
    throw InputError("the definition has no formula");
  }
  if (definition.parameters.size() != definition.formula->parameters.size()) {
    throw InputError("each parameter needs one value");
  }
  if (!(definition.input_error >= 0 && std::isfinite(definition.input_error))) {
    throw FormulaError(
        fmt::format("input_error must be a number, 0 or more, not {}", definition.input_error));
  }
  for (std::size_t i = 0; i < definition.parameters.size(); ++i) {
    if (std::isfinite(definition.parameters[i]) || !uses_parameter(*definition.formula, i))
      continue;
    throw FormulaError(fmt::format("the parameter {} must be a finite number, not {}",
                                   definition.formula->parameters[i], definition.parameters[i]));
  }
}

void require_order(int order, int least) {
  constexpr int most = 10'000;  // a product of two such series takes about a second
  if (order < least || order > most) {
    throw InputError(
        fmt::format("the order of a series must be from {} to {}, not {}", least, most, order));
  }
}

std::string to_string(const Definition& definition) {
  if (!definition.formula) throw InputError("the definition has no formula");
  constexpr std::array left_sides{"", "v_plus = ", "b = "};
  return left_sides.at(static_cast<std::size_t>(definition.kind)) + to_string(*definition.formula);
}

BoundarySeries boundary_series(const Definition& definition, int order) {
  require_whole(definition);
  require_order(order, 2);
  if (definition.kind == Kind::b) {
    throw FormulaError("this needs a profile C0 or v_plus, not a state on a ray");
  }
  const Laurent given = expand(*definition.formula, definition.parameters, order + 1);
  try {
    const Laurent log_c0 = definition.kind == Kind::c0 ? log_of_c0(given) : log_from_v_plus(given);
    BoundarySeries series;
    series.scale = 1 / std::sqrt(2 * log_c0[2]);
    long double power = 1;
    for (int n = 0; n <= order; ++n) {
      series.log_c0.push_back(log_c0[n] * power);
      power *= series.scale;
      if (!std::isfinite(series.log_c0.back())) throw NoSeries("its coefficients overflow");
    }
    return series;
  } catch (const std::domain_error& why) {
    throw FormulaError(fmt::format("ln C0 has no Taylor series at x = 0: {}", why.what()));
  }
}

std::string describe_rescaling(const BoundarySeries& series) {
  if (std::abs(series.scale - 1) < rounding) return "";
  return fmt::format(
      "the x^2 coefficient of C0 is {:.10g}, not 1/2: rescaled to T(0) = 1 by x -> {:.10g}*x",
      0.5L / (series.scale * series.scale), series.scale);
}

}  // namespace adsweep::profile
