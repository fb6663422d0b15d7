#include "least_squares.hpp"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace adsweep::profile {
namespace {

/// The variance between points is averaged over at most this many of the gaps.
constexpr std::size_t most_probes = 400;
/// A misfit below this share of the values is the rounding of the fit itself.
constexpr double rounding_of_fit = 1e-14;

double start_of(const Shape& shape, double w) {
  return (shape.fixed > 0 && !shape.logarithmic ? 1 : 0) + (shape.fixed > 2 ? w * w / 2 : 0);
}

/// What the series is fitted to at a point, and the weight of its misfit there.
struct Target {
  double value;
  double weight;
};

Target target_of(const Shape& shape, double value) {
  return shape.logarithmic ? Target{std::log(std::abs(value)), 1}
                           : Target{value, shape.weight(value)};
}

/// factor w^fixed T_k, for each k.
void fill_basis(const Curve& curve, double x, double factor, std::span<double> basis) {
  const double w = curve.shape.map(x);
  const double t = 2 * w / curve.mapped_end - 1;
  double now = factor * std::pow(w, curve.shape.fixed);
  double before = t * now;
  for (double& term : basis) {
    term = now;
    before = std::exchange(now, 2 * t * now - before);
  }
}

/// Entry k is what term k adds to the mean variance between the points. With the triangle R of the
/// QR decomposition, the variance at x is the squared length of R^-T basis(x).
std::vector<double> variance_by_term(std::span<const Point> points, const Curve& curve,
                                     const gsl_matrix& triangle) {
  std::vector<double> variance(triangle.size1);
  std::vector<double> basis(triangle.size1);
  gsl_vector_view view = gsl_vector_view_array(basis.data(), basis.size());
  // The gaps near either end, where a polynomial swings first, are all probed.
  const std::size_t widest_step = 1 + points.size() / most_probes;
  for (std::size_t i = 0, step = 1; i < points.size(); i += step) {
    step = std::clamp<std::size_t>(std::min(i, points.size() - i) / 8, 1, widest_step);
    const double x = ((i > 0 ? points[i - 1].at : 0) + points[i].at) / 2;
    fill_basis(curve, x, target_of(curve.shape, points[i].value).weight, basis);
    gsl_blas_dtrsv(CblasUpper, CblasTrans, CblasNonUnit, &triangle, &view.vector);
    const double share = static_cast<double>(step) / static_cast<double>(points.size());
    for (std::size_t k = 0; k < basis.size(); ++k) variance[k] += share * square(basis[k]);
  }
  return variance;
}

}  // namespace

double Shape::weight(double value) const {
  return 1 / (logarithmic ? std::abs(value) : std::max(1.0, std::abs(value) / relative_above));
}

double Curve::operator()(double x) const {
  std::vector<double> basis(coefficients.size());
  fill_basis(*this, x, 1, basis);
  const double sum = std::inner_product(basis.begin(), basis.end(), coefficients.begin(),
                                        start_of(shape, shape.map(x)));
  if (!shape.logarithmic) return sum;
  return shape.negative ? -std::exp(sum) : std::exp(sum);
}

Curve fit_curve(std::span<const Point> points, const Shape& shape, std::size_t most_terms) {
  const std::size_t terms = std::min(most_terms, points.size() / 2);
  const auto count = static_cast<double>(points.size());
  Curve curve{shape, shape.map(points.back().at)};

  // With the values as a last column, one decomposition solves for every number of terms.
  std::vector<double> system(points.size() * (terms + 1));
  double log_weights = 0;
  double mean_square = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double x = points[i].at;
    const auto [value, weight] = target_of(shape, points[i].value);
    const std::span<double> row = std::span(system).subspan(i * (terms + 1), terms + 1);
    fill_basis(curve, x, weight, row.first(terms));
    row.back() = weight * (value - start_of(shape, shape.map(x)));
    log_weights += std::log(shape.weight(points[i].value));
    mean_square += (square(weight * value) + (shape.logarithmic ? 1 : 0)) / count;
  }
  gsl_matrix_view matrix = gsl_matrix_view_array(system.data(), points.size(), terms + 1);
  std::vector<double> reflections(terms + 1);
  gsl_vector_view tau = gsl_vector_view_array(reflections.data(), reflections.size());
  gsl_linalg_QR_decomp(&matrix.matrix, &tau.vector);
  const auto projection = [&](std::size_t k) { return gsl_matrix_get(&matrix.matrix, k, terms); };
  const auto triangle = [&](std::size_t size) {
    return gsl_matrix_submatrix(&matrix.matrix, 0, 0, size, size).matrix;
  };

  std::vector<double> variance = variance_by_term(points, curve, triangle(terms));
  std::partial_sum(variance.begin(), variance.end(), variance.begin());
  // Dividing by the geometric mean of the weights makes scores with unlike weights comparable.
  const double weight_squared = std::exp(2 * log_weights / count);
  std::size_t best = 1;
  double best_scatter = 0;
  double squares = 0;
  for (std::size_t k = terms; k > 0; --k) {
    squares += square(projection(k));
    const double scatter =
        std::max(squares / (count - static_cast<double>(k)), square(rounding_of_fit) * mean_square);
    const double score = scatter / weight_squared * (1 + std::log(count) * variance[k - 1]);
    if (score <= curve.score) {
      curve.score = score;
      best = k;
      best_scatter = scatter;
    }
  }

  for (std::size_t k = 0; k < best; ++k) curve.coefficients.push_back(projection(k));
  gsl_vector_view solution = gsl_vector_view_array(curve.coefficients.data(), best);
  const gsl_matrix leading = triangle(best);
  gsl_blas_dtrsv(CblasUpper, CblasNoTrans, CblasNonUnit, &leading, &solution.vector);

  // Where large terms cancel, the curve misses the points by more than the decomposition says.
  double true_scatter = 0;
  for (const auto [x, value] : points) {
    true_scatter +=
        square(shape.weight(value) * (value - curve(x))) / (count - static_cast<double>(best));
  }
  if (!(true_scatter <= best_scatter)) {
    curve.score =
        std::isfinite(true_scatter) ? curve.score * (true_scatter / best_scatter) : infinity;
    best_scatter = true_scatter;
  }

  std::vector<double> at_zero(best);  // T_k(-1)
  for (std::size_t k = 0; k < best; ++k) at_zero[k] = k % 2 == 0 ? 1 : -1;
  curve.first_free_term.value =
      std::inner_product(at_zero.begin(), at_zero.end(), curve.coefficients.begin(), 0.0);
  gsl_vector_view spread = gsl_vector_view_array(at_zero.data(), best);
  gsl_blas_dtrsv(CblasUpper, CblasTrans, CblasNonUnit, &leading, &spread.vector);
  curve.first_free_term.error = std::sqrt(best_scatter) * gsl_blas_dnrm2(&spread.vector);
  if (shape.logarithmic && shape.fixed == 0) {
    curve.first_free_term.value = std::exp(curve.first_free_term.value);
  }
  return curve;
}

}  // namespace adsweep::profile
