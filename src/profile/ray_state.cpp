#include "adsweep/profile/ray_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "evaluate.hpp"
#include "log_table.hpp"

namespace adsweep::profile {
namespace {

/// With this many terms the series of most formulas is exact to rounding up to z = 1/32.
constexpr int ray_series_order = 24;

/// The Taylor coefficients of the integral of b from 0 to z. Throws FormulaError.
std::vector<long double> integrated_series(const Definition& definition, int order) {
  require_whole(definition);
  require_order(order, 0);
  if (definition.kind != Kind::b) throw FormulaError("a state on a ray is given as 'b = FORMULA'");
  for (const auto& [name, value] :
       {std::pair{"tau0", definition.tau0}, std::pair{"eps0", definition.eps0}}) {
    if (!(value > 0 && std::isfinite(value))) {
      throw FormulaError(fmt::format("{} must be a positive number, but it is {:g}", name, value));
    }
  }
  const Laurent series = expand(*definition.formula, definition.parameters, order);
  std::vector<long double> integral(order + 2);
  for (int n = 0; n <= order; ++n) integral[n + 1] = series[n] / (n + 1);
  return integral;
}

/// Makes b the slope of a LogTable, which then follows it as it follows the slope of ln C0.
Source source_of(const Definition& definition) {
  return {[&](long double z) {
            const long double b = evaluate(*definition.formula, definition.parameters, z).v;
            return Branches{b, b};
          },
          [&](long double from, long double to) {
            return may_hide_feature(*definition.formula, definition.parameters, from, to);
          }};
}

}  // namespace

RayState::RayState(const Definition& definition) : RayState(definition, {}) {}

RayState::RayState(const Definition& definition, std::function<void()> poll)
    : definition_(definition), poll_(std::move(poll)) {
  std::vector<long double> series = integrated_series(definition, ray_series_order);
  const long double limit = end_of_range(*definition.formula, definition.parameters);
  reach_ = static_cast<double>(limit);
  auto table = std::make_shared<LogTable>(std::move(series), limit);
  table->confine_series(source_of(definition_));
  near_boundary_ = std::move(table);
}

long double RayState::b(long double z) const {
  if (!(z >= 0)) return missing;
  // The series serves where a formula such as (exp(z) - 1)/z loses its digits.
  if (z <= near_boundary_->end()) return near_boundary_->slope(z);
  return evaluate(*definition_.formula, definition_.parameters, z).v;
}

std::string RayState::describe_ending() const {
  return fmt::format(
      "the table of b ends too soon, at z = {:.6g}; give one that reaches behind the horizon",
      reach_);
}

std::vector<double> RayState::landmarks(double depth) const {
  if (!(depth > 0 && std::isfinite(depth))) throw InputError("a depth must be a positive number");
  depth = std::min(depth, reach_);
  LogTable table = *near_boundary_;
  const Source source = source_of(definition_);
  while (table.can_grow() && table.end() < depth) {
    if (poll_) poll_();
    table.grow(source);
  }
  std::vector<double> marks;
  for (const long double z : table.edges())
    marks.push_back(std::min(static_cast<double>(z), depth));
  return marks;
}

void check_admissible(const Definition& definition, int order) {
  if (definition.kind == Kind::b) {
    integrated_series(definition, order);
  } else {
    boundary_series(definition, order);
  }
}

}  // namespace adsweep::profile
