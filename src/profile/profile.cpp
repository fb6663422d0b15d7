#include "adsweep/profile/profile.hpp"

#include <fmt/format.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <cmath>

#include "adsweep/base/numbers.hpp"
#include "adsweep/base/numerics.hpp"
#include "evaluate.hpp"
#include "log_table.hpp"

namespace adsweep::profile {
namespace {

/// This order is enough for the early-time series that each task checks itself against.
constexpr int taylor_order = 42;
/// Horizons lie within about twice u0_fg; the rest is room for the search.
constexpr double reach_in_u0_fg = 12;
/// The search for u0_fg stops at this x. No evolution could resolve a state that is more dilute.
constexpr double farthest_x = 1e7;

/// g is C0'/C0, or (+-sqrt(2 v' - v^2) - v)/2 for v = v_plus.
Branches slope_branches(const Definition& definition, long double scale, long double x) {
  const Dual f = evaluate(*definition.formula, definition.parameters, scale * x);
  if (definition.kind == Kind::c0) {
    const long double g = f.v > 0 && std::isfinite(f.v) ? scale * f.d / f.v : missing;
    return {g, g};
  }
  const long double root = std::sqrt(2 * f.d - f.v * f.v);
  return {scale * (root - f.v) / 2, scale * (-root - f.v) / 2};
}

/// A0 and B = A0' + g A0, where g = d ln C0/dx. In these, the constraint A0''/A0 = -C0''/C0 reads
/// A0' = B - g A0 and B' = g (B - 2 g A0), and so needs no second derivative of C0.
using Warp = std::array<double, 2>;

Warp advance(const LogTable& table, Warp warp, double from, double to) {
  const LogTable* data = &table;
  const auto rates = [](double x, const double* y, double* rate, void* context) {
    const auto g = static_cast<double>((*static_cast<const LogTable**>(context))->slope(x));
    rate[0] = y[1] - g * y[0];
    rate[1] = g * (y[1] - 2 * g * y[0]);
    return static_cast<int>(GSL_SUCCESS);
  };
  if (to <= from) return warp;
  constexpr double tolerance = 1e-14;
  constexpr unsigned long most_steps = 1000;
  const gsl_odeiv2_system system{rates, nullptr, warp.size(), &data};
  const std::unique_ptr<gsl_odeiv2_driver, decltype(&gsl_odeiv2_driver_free)> driver(
      gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, to - from, 1e-18, tolerance),
      gsl_odeiv2_driver_free);
  gsl_odeiv2_driver_set_nmax(driver.get(), most_steps);
  if (gsl_odeiv2_driver_apply(driver.get(), &from, to, warp.data()) != GSL_SUCCESS) {
    return {missing, missing};
  }
  return warp;
}

/// Whether rounding makes the slope of ln C0 ragged some way short of `end`, where a true zero or
/// pole at `end` would leave it smooth. The measure is the second difference of close values.
bool is_noisy_before(const Source& source, long double end) {
  constexpr long double distance = 0.02L;
  constexpr long double spacing = 1e-11L;  // the true second difference is then below rounding
  constexpr int probes = 16;
  // A LogTable stops growing at about ten times this noise, while a simple zero of C0 causes only a
  // hundredth of it.
  constexpr long double ragged = 1e-14L;
  const long double x = (1 - distance) * end;
  const auto slope = [&](int i) { return x * source.slope(x * (1 + i * spacing))[0]; };
  for (int i = 0; i < probes; ++i) {
    const long double g = slope(i);
    if (std::abs(slope(i + 1) - 2 * g + slope(i - 1)) > ragged * (1 + std::abs(g))) return true;
  }
  return false;
}

}  // namespace

double rough_u0_fg(const Definition& definition) {
  constexpr double growth = 1.3;
  constexpr int steps = 40;
  long double scale = 1;
  try {
    scale = boundary_series(definition, 2).scale;
  } catch (const FormulaError&) {
    return missing;
  }
  // The equations for A0 and B above are integrated by the midpoint rule, in long steps.
  double a = 1, b = 0, x = 0;
  for (int i = 0; i < steps && std::isfinite(a); ++i) {
    const double h = std::max(0.1, (growth - 1) * x);
    const Branches both = slope_branches(definition, scale, x + h / 2);
    const auto g = static_cast<double>(std::abs(both[0]) < std::abs(both[1]) ? both[0] : both[1]);
    const double a_half = a + h / 2 * (b - g * a);
    const double b_half = b + h / 2 * g * (b - 2 * g * a);
    a += h * (b_half - g * a_half);
    b += h * g * (b_half - 2 * g * a_half);
    x += h;
    if (a <= 0) return x / gamma_scale;
  }
  return missing;
}

Profile::Profile(const Definition& definition, double least_reach)
    : Profile(definition, least_reach, {}) {}

Profile::Profile(const Definition& definition, double least_reach,
                 const std::function<void()>& poll)
    : series_(boundary_series(definition, taylor_order)),
      u0_fg_(missing),
      input_error_(definition.input_error) {
  if (least_reach == infinity) throw InputError("the reach of a profile must be finite");
  keep_gsl_from_aborting();
  const long double scale = series_.scale;
  const Source source{[&](long double x) {
                        if (poll) poll();
                        return slope_branches(definition, scale, x);
                      },
                      [&](long double from, long double to) {
                        return may_hide_feature(*definition.formula, definition.parameters,
                                                scale * from, scale * to);
                      }};
  const long double limit = end_of_range(*definition.formula, definition.parameters) / scale;
  auto table = std::make_shared<LogTable>(series_.log_c0, limit);
  table->confine_series(source);

  Warp warp{1, 0};
  double x = 0;
  while (std::isnan(u0_fg_) && !table->is_singular() &&
         x < std::min(farthest_x, static_cast<double>(limit))) {
    const auto edge = static_cast<double>(table->end());
    const Warp next = advance(*table, warp, x, edge);
    if (next[0] <= 0) {
      const auto a0 = [&](double at) { return advance(*table, warp, x, at)[0]; };
      u0_fg_ = find_root(a0, x, edge) / gamma_scale;
    }
    warp = next;
    x = edge;
    table->grow(source);
  }
  const double wanted = gamma_scale * std::fmax(least_reach, reach_in_u0_fg * u0_fg_);
  while (table->can_grow() && table->end() < wanted) table->grow(source);
  if (table->is_at_limit()) ending_ = Ending::table_end;
  if (table->is_singular()) {
    ending_ = is_noisy_before(source, table->end()) ? Ending::cancellation : Ending::singularity;
  }
  table_ = std::move(table);
}

long double Profile::log_c0(long double u) const {
  constexpr long double slack = 1e-13L;  // reach() is rounded to a double
  const long double x = gamma_extended * u;
  if (!(x >= 0 && x <= (1 + slack) * table_->end())) return missing;
  return table_->value(x);
}

double Profile::reach() const { return static_cast<double>(table_->end() / gamma_extended); }
bool Profile::is_singular() const { return table_->is_singular(); }

std::string Profile::describe_ending() const {
  // The place is given in the x and u of the formula, before any rescaling.
  const double u = reach() * static_cast<double>(series_.scale);
  const std::string place = fmt::format("x = {:.4g} (u = {:.4g})", gamma_scale * u, u);
  switch (ending_) {
    case Ending::singularity:
      return fmt::format(
          "C0 is zero or singular at {}, unless its formula overflows there; try a profile that "
          "stays regular further in",
          place);
    case Ending::cancellation:
      return fmt::format(
          "the formula loses its digits to cancellation at {}, where large terms nearly cancel; "
          "write it in a closed or factored form, or as a Chebyshev series",
          place);
    case Ending::table_end:
      return fmt::format("the table of C0 ends too soon, at {}; give one that reaches further",
                         place);
    case Ending::far_enough: break;
  }
  return fmt::format("C0 was followed to {}, far past u0_fg", place);
}

std::vector<double> Profile::landmarks() const {
  std::vector<double> marks;
  for (const long double x : table_->edges()) {
    marks.push_back(static_cast<double>(x / gamma_extended));
  }
  return marks;
}

}  // namespace adsweep::profile
