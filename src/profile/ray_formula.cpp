#include "adsweep/profile/ray_formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace adsweep::profile {
namespace {

/// Replaces the formula's last parameter by a formula in the others.
void replace_last_parameter(Formula& formula, const std::string& text) {
  formula.parameters.pop_back();
  const std::size_t last = formula.parameters.size();
  if (!uses_parameter(formula, last)) return;
  const std::vector<Node> replacement = parse(text, formula.parameters, Kind::b).postfix;
  std::vector<Node> postfix;
  for (const Node& node : formula.postfix) {
    if (node.op != Node::Op::parameter || node.parameter != last) {
      postfix.push_back(node);
      continue;
    }
    for (const Node& piece : replacement) {
      postfix.push_back(piece);
      postfix.back().column = node.column;
    }
  }
  formula.postfix = std::move(postfix);
}

}  // namespace

RayText ray_text(double tau0, double eps0) {
  const auto text = [](double value) {
    return std::isfinite(value) ? fmt::format("{}", value) : "";
  };
  return {text(tau0), text(eps0)};
}

Definition define_with_ray(std::string_view text, const std::vector<std::string>& names,
                           std::vector<double> values, Kind kind, const RayText& ray) {
  std::vector<std::string> all_names = names;
  std::vector<std::string> replacements;
  for (const auto& [name, given] : {std::pair{"tau0", ray.tau0}, std::pair{"eps0", ray.eps0}}) {
    if (given.empty() || std::ranges::find(names, name) != names.end()) continue;
    all_names.emplace_back(name);
    replacements.push_back(given);
  }
  // The parameters come first: one named tau_0 also answers to tau0.
  try {
    return define(text, names, values, kind);
  } catch (const FormulaError&) {
    if (kind != Kind::b || replacements.empty()) throw;
  }
  Definition definition = define(text, all_names, std::vector<double>(all_names.size()), kind);
  Formula formula = *definition.formula;
  for (; !replacements.empty(); replacements.pop_back()) {
    replace_last_parameter(formula, replacements.back());
  }
  definition.formula = std::make_shared<const Formula>(std::move(formula));
  definition.parameters = std::move(values);
  return definition;
}

}  // namespace adsweep::profile
