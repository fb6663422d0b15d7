#include "adsweep/characteristic/grid.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <mutex>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/numbers.hpp"
#include "adsweep/base/numerics.hpp"
#include "adsweep/spectral/dot.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "characteristic/grid.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace adsweep::characteristic::HWY_NAMESPACE {

/// The matrix is stored in strips of simd_width rows, column by column. Eight sums run at once, to
/// hide the latency of a multiply-add.
void multiply(std::ptrdiff_t n, const double* matrix, const double* in, double* out) {
  namespace hn = hwy::HWY_NAMESPACE;
  constexpr std::ptrdiff_t strip = spectral::simd_width;
  const hn::CappedTag<double, strip> d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  for (std::ptrdiff_t row = 0; row < n; row += 2 * lanes) {
    const std::ptrdiff_t next = std::min(row + lanes, n - lanes);  // the last rows may come twice
    const double* entry = matrix + (row - row % strip) * n + row % strip;
    const double* next_entry = matrix + (next - next % strip) * n + next % strip;
    auto a0 = hn::Zero(d), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
    const auto add = [&](std::ptrdiff_t column, auto& upper, auto& lower) HWY_ATTR {
      const auto factor = hn::Set(d, in[column]);
      upper = hn::MulAdd(factor, hn::Load(d, entry + column * strip), upper);
      lower = hn::MulAdd(factor, hn::Load(d, next_entry + column * strip), lower);
    };
    for (std::ptrdiff_t column = 0; column < n; column += 4) {
      add(column, a0, b0);
      add(column + 1, a1, b1);
      add(column + 2, a2, b2);
      add(column + 3, a3, b3);
    }
    hn::StoreU(hn::Add(hn::Add(a0, a1), hn::Add(a2, a3)), d, out + row);
    hn::StoreU(hn::Add(hn::Add(b0, b1), hn::Add(b2, b3)), d, out + next);
  }
}

}  // namespace adsweep::characteristic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace adsweep::characteristic {
namespace {

HWY_EXPORT(multiply);

/// There are few sizes, so that the matrices of all of them together take only 9 MB.
constexpr std::array sizes{16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 256};

/// The Chebyshev coefficients of u, where x du/dx + k u has the coefficients f. In terms of
/// Chebyshev polynomials of the second kind the operator has three diagonals, and is triangular.
std::vector<long double> solve_euler(long double k, std::vector<long double> f) {
  const int count = static_cast<int>(f.size());
  f.resize(count + 2);
  f[0] *= 2;
  std::vector<long double> u(count + 2);
  for (int m = count - 1; m >= 0; --m) {
    u[m] = (f[m] - f[m + 2] - 2 * (m + 1) * u[m + 1] - (m + 2 - k) * u[m + 2]) / (m + k);
  }
  u[0] /= 2;
  return u;
}

}  // namespace

std::span<const int> grid_sizes() { return sizes; }

int grid_size(double wanted) { return *std::lower_bound(sizes.begin(), sizes.end() - 1, wanted); }

const Grid& Grid::of_size(int points) {
  if (grid_size(points) != points) {
    throw InputError("a characteristic grid cannot have " + std::to_string(points) + " points");
  }
  static std::mutex mutex;
  static std::map<int, Grid> grids;
  const std::scoped_lock lock(mutex);
  if (!grids.contains(points)) grids.emplace(points, Grid(points));
  return grids.at(points);
}

Grid::Grid(int points) : matrices_(operators, points * points) {
  const int n = points - 1;
  std::vector<long double> x;
  std::vector<long double> cosines;  // of pi j/n, over a whole period
  for (int j = 0; j <= n; ++j) {
    x.push_back(square(std::sin(std::numbers::pi_v<long double> * j / (2 * n))));
    x_.push_back(static_cast<double>(x[j]));
    inverse_x_.push_back(j == 0 ? 0 : 1 / x_[j]);
    barycentric_.push_back((j % 2 == 0 ? 1 : -1) * (j == 0 || j == n ? 0.5 : 1));
  }
  cosines.reserve(2 * x.size());
  for (int j = 0; j < 2 * n; ++j) cosines.push_back(1 - 2 * x[std::min(j, 2 * n - j)]);

  const auto store = [&](Operator which, int i, int j, long double entry) {
    constexpr int strip = spectral::simd_width;
    matrices_[which][(i - i % strip) * points + j * strip + i % strip] = static_cast<double>(entry);
  };
  const auto coefficient = [&](int degree, int j) {
    return 2 * barycentric_[degree] * std::abs(barycentric_[j]) * cosines[degree * j % (2 * n)] / n;
  };
  for (int i = 0; i <= n; ++i) {
    long double diagonal = 0;
    for (int j = 0; j <= n; ++j) {
      store(to_chebyshev, i, j, coefficient(i, j));
      if (j == i) continue;
      const long double entry = barycentric_[j] / barycentric_[i] / (x[i] - x[j]);
      store(derivative, i, j, entry);
      diagonal -= entry;
    }
    store(derivative, i, i, diagonal);
  }

  // The inverses are found on the coefficients, since inverting a dense matrix loses a digit, and
  // its errors make the boundary ring. The cosine transform is its own inverse, so to_chebyshev
  // also turns weighted coefficients into values.
  std::vector<long double> cardinal(points);
  std::vector<double> weighted(points), column(points);
  for (int j = 0; j <= n; ++j) {
    for (int i = 0; i <= n; ++i) cardinal[i] = coefficient(i, j);
    for (const auto& [which, k] :
         {std::pair{inverse_1, 1.0}, {inverse_3_halves, 1.5}, {inverse_4, 4.0}, {inverse_5, 5.0}}) {
      const std::vector<long double> u = solve_euler(k, cardinal);
      for (int i = 0; i <= n; ++i) weighted[i] = static_cast<double>(u[i] / barycentric_[i]);
      apply(to_chebyshev, weighted.data(), column.data());
      for (int i = 0; i <= n; ++i) store(which, i, j, 0.5L * n * column[i] / barycentric_[i]);
    }
  }
}

void Grid::apply(Operator matrix, const double* in, double* out) const {
  HWY_DYNAMIC_DISPATCH(multiply)(points(), matrices_[matrix], in, out);
}

double Grid::interpolate(const double* f, double x) const {
  return spectral::barycentric(x_, barycentric_.data(), f, x);
}

double Grid::locate(const double* rising, double value) const {
  const auto j = std::lower_bound(rising, rising + points() - 1, value) - rising;
  if (rising[j] == value) return x_[j];
  if (j == 0) return missing;
  return find_root([&](double x) { return interpolate(rising, x) - value; }, x_[j - 1], x_[j]);
}

}  // namespace adsweep::characteristic
#endif
