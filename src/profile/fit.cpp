#include "adsweep/profile/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "adsweep/base/numerics.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/profile/chebyshev.hpp"
#include "fit_quality.hpp"

namespace adsweep::profile {
namespace {

/// The command `slice` needs this many terms for the hardest states.
constexpr std::size_t most_fitted_terms = 200;
/// Shapes are compared on this many points and terms at most, which keeps a fit near a second.
constexpr std::size_t compared_points = 400;
constexpr std::size_t compared_terms = 120;
/// The knees tried are infinity, the table's end, its half, its quarter, and so on.
constexpr std::size_t most_knees = 10;

/// A Taylor coefficient departs from its usual value only by this many errors.
constexpr double clear_errors = 5;

/// Sorts the points and drops exact repeats.
void put_in_order(std::vector<Point>& points, char variable) {
  constexpr double largest = 1e100;  // sums of squares of cubes must not overflow
  for (const auto [at, value] : points) {
    if (!(at >= 0))
      throw InputError(fmt::format("{} = {:g} lies outside the spacetime, which begins at {} = 0",
                                   variable, at, variable));
    if (!(at < std::cbrt(largest) && std::abs(value) < largest)) {
      throw InputError(fmt::format("the point ({:g}, {:g}) is too large to be fitted", at, value));
    }
  }
  std::ranges::sort(points, {}, &Point::at);
  const auto repeats =
      std::unique(points.begin(), points.end(), [&](const Point& a, const Point& b) {
        if (a.at == b.at && a.value != b.value) {
          throw InputError(fmt::format("the table has two values at {} = {}: {} and {}", variable,
                                       a.at, a.value, b.value));
        }
        return a.at == b.at;
      });
  points.erase(repeats, points.end());
  if (points.size() < fewest_fitted_points || points.size() > most_fitted_points) {
    throw InputError(fmt::format("the table has {} points; a fit takes from {} to {}",
                                 points.size(), fewest_fitted_points, most_fitted_points));
  }
}

/// A formula would be a guess across a gap that is wide, both in itself and beside the next ones.
void refuse_gaps(std::span<const Point> points, char variable) {
  constexpr double share_of_range = 0.02;
  constexpr double times_neighbours = 12;
  constexpr double shortest_range = 1e-4;  // no horizon is as near to the boundary
  if (points.back().at < shortest_range) {
    throw InputError(
        fmt::format("the table ends too soon, at {} = {:g}", variable, points.back().at));
  }
  const auto gap = [&](std::size_t i) {
    return i >= points.size() ? 0 : points[i].at - (i > 0 ? points[i - 1].at : 0);
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double beside = std::max(i > 0 ? gap(i - 1) : 0, gap(i + 1));
    if (gap(i) > share_of_range * points.back().at && gap(i) > times_neighbours * beside) {
      throw InputError(fmt::format(
          "the table has no points from {} = {:g} to {:g}; it must cover its range from 0 on",
          variable, points[i].at - gap(i), points[i].at));
    }
  }
}

/// Below this ratio of values, absolute and relative noise look alike.
constexpr double wide_range = 3;

/// Tries each form with every knee, on a choice of points that is densest near 0.
Rivals best_shapes(std::span<const Point> all, const std::vector<Shape>& forms) {
  std::vector<Point> points;
  const std::size_t count = std::min(all.size(), compared_points);
  for (std::size_t i = 0; i < count; ++i) {
    points.push_back(all[i + (all.size() - count) * i * i / square(count - 1)]);
  }
  // A knee among the first points would leave the curve free to do anything between them.
  const double nearest_knee = points[fewest_fitted_points - 1].at;
  std::vector<double> knees{infinity};
  for (double knee = all.back().at; knee >= nearest_knee && knees.size() < most_knees; knee /= 2) {
    knees.push_back(parse_number(fmt::format("{:.2g}", knee)).value_or(knee));
  }
  std::vector<Curve> curves(knees.size());
  for (std::size_t i = 0; i < knees.size(); ++i) {
    for (Shape shape : forms) {
      shape.knee = knees[i];
      Curve curve = fit_curve(points, shape, compared_terms);
      if (curve.score < curves[i].score) curves[i] = std::move(curve);
    }
  }
  std::ranges::stable_sort(curves, {}, &Curve::score);
  if (curves[1].score == infinity) throw InputError("the table's points lie too close together");
  return {curves[0], curves[1]};
}

/// Fits curves of the models' shapes to all the points.
Rivals refit(std::span<const Point> points, const Rivals& models) {
  constexpr std::size_t spare_terms = 16;  // more points may support more terms than a model has
  const auto again = [&](const Curve& model) {
    return fit_curve(points, model.shape,
                     std::min(most_fitted_terms, 2 * model.coefficients.size() + spare_terms));
  };
  Rivals curves{again(models.best), again(models.second)};
  if (curves.second.score < curves.best.score) std::swap(curves.best, curves.second);
  return curves;
}

/// The first free Taylor coefficient. Its error is the standard one, or the rivals' difference.
Estimate first_free_term(const Rivals& curves) {
  const auto [value, error] = curves.best.first_free_term;
  return {value, std::max(error, std::abs(value - curves.second.first_free_term.value))};
}

/// Whether the table shows that the first free Taylor coefficient of `free` is not the value at
/// which `held` fixes it. Points that are far apart can mislead a free curve by many standard
/// errors. So unless the departure is gross, the held curve must also fit worse, and either the
/// free rivals agree, or the held curve needs several more terms to bend towards the points.
bool departs(const Rivals& free, double value, const Curve& held) {
  constexpr double negligible = 1e-7;
  constexpr double gross = 0.4;
  constexpr std::size_t several = 2;
  const auto [found, standard_error] = free.best.first_free_term;
  const double departure = std::abs(found - value);
  if (departure < std::max(clear_errors * standard_error, negligible)) return false;
  if (departure > gross && departure > 2 * clear_errors * standard_error) return true;
  if (held.score <= free.best.score) return false;
  return departure > clear_errors * first_free_term(free).error ||
         held.coefficients.size() >= free.best.coefficients.size() + several;
}

/// Adds a series for the logarithm, which serves where the values grow or fall as an exponential
/// does, unless they change sign or vary little.
void add_logarithmic_form(std::span<const Point> points, int fixed, std::vector<Shape>& forms) {
  constexpr double smallest = 1e-150;  // the squares of the weights must not overflow
  const auto [least, most] = std::ranges::minmax(points, {}, &Point::value);
  const bool negative = most.value < 0;
  const double small = negative ? -most.value : least.value;
  const double large = negative ? -least.value : most.value;
  if (small > smallest && large > wide_range * small) {
    forms.push_back(
        {.fixed = fixed, .relative_above = 1, .logarithmic = true, .negative = negative});
  }
}

/// The equations hold ln C0, so the large values of C0 must not rule the fit.
std::vector<Shape> forms_of_c0(std::span<const Point> points, int fixed) {
  // Equal weights are the best for a table with fixed decimals. With larger values than this, the
  // rounding of the fit itself would leave the small ones fewer than six digits.
  constexpr double largest_with_equal_weights = 1e8;
  double largest = 0;
  for (const Point& point : points) largest = std::max(largest, std::abs(point.value));
  std::vector<Shape> forms;
  if (largest <= largest_with_equal_weights) forms.push_back({.fixed = fixed});
  if (largest > wide_range) forms.push_back({.fixed = fixed, .relative_above = 1});
  if (points.front().value > 0) add_logarithmic_form(points, fixed, forms);
  return forms;
}

/// The x^2 coefficient of C0 from short polynomials through its first points. Unlike a curve with a
/// knee, they cannot swing to any coefficient before the first point. The error holds the
/// differences between polynomials through fewer and more points.
Estimate local_quadratic(std::span<const Point> points) {
  constexpr std::size_t most_terms = 10;
  std::vector<Estimate> found;
  for (std::size_t count = fewest_fitted_points; count <= std::min(points.size(), compared_points);
       count += count / 3) {
    found.push_back(fit_curve(points.first(count), {.fixed = 2}, most_terms).first_free_term);
  }
  Estimate best{missing, infinity};
  for (std::size_t i = 1; i + 1 < found.size(); ++i) {
    const double value = found[i].value;
    const double error = std::max({found[i].error, std::abs(value - found[i - 1].value),
                                   std::abs(value - found[i + 1].value)});
    if (error < best.error) best = {value, error};
  }
  return best;
}

/// How far the x^2 coefficient may be from 1/2, as a share of that.
double left_open(const Estimate& quadratic) {
  return (std::abs(quadratic.value - 0.5) + quadratic.error) / 0.5;
}

/// No table fixes the x^2 coefficient exactly: six digits in steps of 1/8 leave 0.7% of it open.
/// Within 1%, the usual 1/2 is taken as meant. table::fit_points() warns by the same rule.
bool confirms_half(const Estimate& quadratic) { return left_open(quadratic) <= 0.01; }

/// The x^2 coefficient sets the unit of every column, so they all share a doubt of the 1/2.
void include_doubt_of_half(Fit& fit) {
  // In random rescaled tables, the coefficient was off by up to twice what they seemed to leave.
  constexpr double margin = 3;
  if (confirms_half(fit.quadratic)) return;
  const double error = fit.input_error + margin * left_open(fit.quadratic);
  fit.input_error = parse_number(fmt::format("{:.1e}", error)).value_or(error);
}

/// Fits C0, and sets `quadratic` to the x^2 coefficient that the points give if it is left free.
Rivals fit_c0(std::span<const Point> points, Estimate& quadratic) {
  const auto refuse = [](const std::string& finding) {
    return InputError(
        fmt::format("C0 must begin as 1 + c*x^2 with c > 0, but the table has {}, unless its "
                    "points are too far apart near x = 0",
                    finding));
  };
  std::array<Rivals, 4> fixing;  // entry k holds k terms of 1 + 0 x + x^2/2 fixed
  for (int fixed = 0; fixed < std::ssize(fixing); ++fixed) {
    fixing[fixed] = refit(points, best_shapes(points, forms_of_c0(points, fixed)));
  }
  const auto found = [&](int fixed) { return fixing[fixed].best.first_free_term.value; };
  if (departs(fixing[0], 1, fixing[1].best)) throw refuse(fmt::format("C0(0) = {:.8g}", found(0)));
  if (departs(fixing[1], 0, fixing[2].best))
    throw refuse(fmt::format("the linear term {:.3g}*x", found(1)));
  quadratic = first_free_term(fixing[2]);
  const double first = points[points[0].at > 0 ? 0 : 1].at;
  const double at_first = (fixing[2].best(first) - 1) / square(first);
  const Estimate local = local_quadratic(points);
  // The way from the first point to x = 0 is an extrapolation, and may be wrong by its whole size.
  // The least of many errors is often too small, so slight departures are left to the whole curves.
  constexpr double slight = 0.01;
  const bool departs_locally = std::abs(local.value - 0.5) > clear_errors * local.error +
                                                                 std::abs(local.value - at_first) +
                                                                 slight;
  if (!departs_locally && !departs(fixing[2], 0.5, fixing[3].best)) {
    // The first points may confirm what the whole curves, ruled by the far ones, leave open.
    if (!confirms_half(quadratic) && confirms_half(local)) quadratic = local;
    return fixing[3];
  }
  if (departs_locally) quadratic.error = std::abs(found(2) - local.value) + local.error;
  if (!(found(2) > 0)) throw refuse(fmt::format("c = {:.3g}", found(2)));
  // Another coefficient rescales the whole state, so it must show in the points and not only in a
  // swing of the curve before the first of them.
  constexpr double largest_bend = 0.25;
  if (std::abs(at_first / found(2) - 1) > largest_bend) {
    throw InputError(fmt::format(
        "the points near x = 0 do not show how C0 begins; give more of them below x = {:.3g}",
        first));
  }
  return fixing[2];
}

Rivals fit_b(std::span<const Point> points) {
  std::vector<double> sizes;
  const double used = used_end_of_b(points);
  for (const Point& point : points) {
    if (point.at <= used) sizes.push_back(std::abs(point.value));
  }
  const auto median = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, median);
  std::vector<Shape> forms{{}};
  const auto is_large = [&](const Point& point) {
    return std::abs(point.value) > wide_range * *median;
  };
  if (*median > 0 && std::ranges::any_of(points, is_large))
    forms.push_back({.relative_above = *median});
  add_logarithmic_form(points, 0, forms);
  return refit(points, best_shapes(points, forms));
}

std::string to_formula(const Curve& curve, Kind kind) {
  const char variable = kind == Kind::b ? 'z' : 'x';
  const bool mapped = curve.shape.knee != infinity;
  const std::string w =
      mapped ? fmt::format("{0}/(1 + {0}/{1})", variable, curve.shape.knee) : std::string{variable};
  const std::string series = chebyshev_text(curve.coefficients, curve.mapped_end, w);
  if (kind == Kind::b) {
    if (!curve.shape.logarithmic) return "b = " + series;
    return fmt::format("b = {}exp({})", curve.shape.negative ? "-" : "", series);
  }
  const std::string base = mapped ? "(" + w + ")" : w;
  const std::string terms = fmt::format(
      fmt::runtime(curve.shape.fixed == 2 ? "{0}^2*{1}" : "{0}^2/2 + {0}^3*{1}"), base, series);
  return curve.shape.logarithmic ? "exp(" + terms + ")" : "1 + " + terms;
}

}  // namespace

Fit fit(std::vector<Point> points, Kind kind) {
  if (kind == Kind::v_plus) throw InputError("a table gives C0 or b, not v_plus");
  const char variable = kind == Kind::b ? 'z' : 'x';
  const std::vector<Point> as_given = points;
  put_in_order(points, variable);
  refuse_gaps(points, variable);
  keep_gsl_from_aborting();
  Estimate quadratic;
  const Rivals curves = kind == Kind::b ? fit_b(points) : fit_c0(points, quadratic);
  refuse_two_curves(as_given, points, curves.best);
  Fit result{to_formula(curves.best, kind), points.back().at, curves.best.coefficients.size()};
  result.quadratic = quadratic;
  assess(points, curves, kind, result);
  if (curves.best.shape.fixed > 2) include_doubt_of_half(result);
  return result;
}

}  // namespace adsweep::profile
