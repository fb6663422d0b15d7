#include "adsweep/spectral/differentiator.hpp"

#include <fftw3.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <mutex>

#include "adsweep/base/numbers.hpp"
#include "adsweep/spectral/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spectral/differentiator.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace adsweep::spectral::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using enum Differentiator::Factor;
using Factor = Differentiator::Factor;
using Index = std::ptrdiff_t;

/// h = (f - f(0))/X for three rows, continued evenly to the full circle in theta.
void deflate(Index n, Index stride, const double* inverse_x, const double* ends, const double* f,
             double* h, double* pair, double* single) {
  for (Index row = 0; row < 3; ++row) {
    const double* in = f + row * stride;
    double* out = h + row * stride;
    // h has degree n - 1, so its last Chebyshev coefficient vanishes, and that gives h(0).
    const hn::CappedTag<double, simd_width> d;
    const auto origin = hn::Set(d, in[0]);
    auto sum = hn::Zero(d);
    for (Index j = 0; j < stride; j += static_cast<Index>(hn::Lanes(d))) {
      const auto value = hn::Mul(hn::Sub(hn::Load(d, in + j), origin), hn::Load(d, inverse_x + j));
      hn::Store(value, d, out + j);
      sum = hn::MulAdd(value, hn::Load(d, ends + j), sum);
    }
    out[0] = hn::GetLane(hn::SumOfLanes(d, sum));
  }
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    pair[2 * j] = h[j];
    pair[2 * j + 1] = h[stride + j];
    single[j] = h[2 * stride + j];
  }
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    pair[2 * (n + j)] = h[n - j];
    pair[2 * (n + j) + 1] = h[stride + n - j];
    single[n + j] = h[2 * stride + n - j];
  }
}

/// Multiplies each mode by real + i imaginary.
void weigh(Index modes, const double* real, const double* imaginary, const double* in,
           double* out) {
  ADSWEEP_INDEPENDENT
  for (Index k = 0; k < modes; ++k) {
    out[2 * k] = real[k] * in[2 * k] - imaginary[k] * in[2 * k + 1];
    out[2 * k + 1] = real[k] * in[2 * k + 1] + imaginary[k] * in[2 * k];
  }
}

/// Turns h, and h_tt + n h_t on the full circle, into f' and f'' at the points 0 to n - 1.
void inflate(Index n, Index stride, const double* factors, Index factor_stride, const double* h,
             const double* pair, const double* single, double* turned, double* first,
             double* second) {
  const auto put = [&](Index row, Index j, double here, double opposite) {
    const auto factor = [&](Factor which) { return factors[which * factor_stride + j]; };
    const double odd = here - opposite;
    const double slope = factor(value_to_first) * h[row * stride + j] + factor(odd_to_first) * odd;
    first[row * stride + j] = slope;
    second[row * stride + j] = factor(even_to_second) * (here + opposite) +
                               factor(odd_to_second) * odd - factor(first_to_second) * slope;
  };
  // GCC vectorizes a reversed read only at unit stride, so the mirror half is turned first.
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < 2 * n; ++j) turned[j] = pair[4 * n + 1 - j];
  ADSWEEP_INDEPENDENT
  for (Index j = 0; j < n; ++j) {
    put(0, j, pair[2 * j], turned[2 * j + 1]);
    put(1, j, pair[2 * j + 1], turned[2 * j]);
    put(2, j, single[j], single[2 * n - j]);
  }
}

}  // namespace adsweep::spectral::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace adsweep::spectral {
namespace {

HWY_EXPORT(deflate);
HWY_EXPORT(weigh);
HWY_EXPORT(inflate);

enum Work { pair, single, pair_modes, single_modes, weighed, work_rows };

fftw_complex* as_complex(double* data) { return reinterpret_cast<fftw_complex*>(data); }
Fields make_work(int intervals) { return {work_rows, 4 * intervals + simd_width}; }

}  // namespace

struct Differentiator::Plans {
  using Plan = std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)>;
  Plan forward, backward, from_real, to_real;
};

std::shared_ptr<const Differentiator::Plans> Differentiator::plans_for(int intervals) {
  static std::mutex planner;  // FFTW's planner is not thread-safe
  static std::map<int, std::shared_ptr<const Plans>> cache;
  const std::scoped_lock lock(planner);
  auto& plans = cache[intervals];
  if (!plans) {
    // Timed plans would differ from run to run, and with them the last bits of every result.
    constexpr unsigned flags = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;
    Fields work = make_work(intervals);
    const int size = 2 * intervals;
    auto* in = as_complex(work[pair]);
    auto* out = as_complex(work[pair_modes]);
    plans = std::make_shared<const Plans>(
        Plans{{fftw_plan_dft_1d(size, in, out, FFTW_FORWARD, flags), fftw_destroy_plan},
              {fftw_plan_dft_1d(size, out, in, FFTW_BACKWARD, flags), fftw_destroy_plan},
              {fftw_plan_dft_r2c_1d(size, work[single], out, flags), fftw_destroy_plan},
              {fftw_plan_dft_c2r_1d(size, out, work[single], flags), fftw_destroy_plan}});
  }
  return plans;
}

Differentiator::Differentiator(const Grid& grid)
    : intervals_(grid.intervals()),
      plans_(plans_for(intervals_)),
      factors_(factor_rows, 2 * intervals_),
      deflated_(3, grid.points()),
      work_(make_work(intervals_)) {
  const int n = intervals_;
  for (int i = 0; i < 2 * n; ++i) {
    // The first derivative is scaled by n, so that the second's rounding does not swamp it.
    const double k = i <= n ? i : i - 2 * n;
    factors_[real_part][i] = -k * k / (2 * n);
    factors_[imaginary_part][i] = i == n ? 0 : k / 2;
  }
  for (int j = 0; j <= n; ++j) {
    const double x = grid.chebyshev(j);
    const double slope = grid.slope(j);
    factors_[value_to_first][j] = 1 / slope;
    if (j == 0) continue;
    factors_[inverse_x][j] = 1 / x;
    factors_[closure][j] = (j % 2 == 0 ? -1 : 1) * (j == n ? 1 : 2);
    if (j == n) continue;
    // f_X = h + X h_X and f_XX = 2 h_X + X h_XX, where h_XX = (h_tt - X_tt h_X)/X_t^2.
    const double x_t = std::sin(pi * std::min(j, n - j) / n) / 2;
    const double odd_to_h_x = 1 / (2 * n * x_t);
    factors_[odd_to_first][j] = x * odd_to_h_x / slope;
    factors_[even_to_second][j] = x / (2 * square(x_t * slope));
    factors_[odd_to_second][j] = (2 - x * (0.5 - x) / square(x_t)) * odd_to_h_x / square(slope);
    factors_[first_to_second][j] = grid.bend(j) / square(slope);
  }
}

void Differentiator::operator()(const double* f, double* first, double* second) {
  const std::ptrdiff_t n = intervals_;
  const std::ptrdiff_t stride = deflated_.stride();
  const auto weigh_modes = [&](std::ptrdiff_t count, Work modes) {
    HWY_DYNAMIC_DISPATCH(weigh)
    (count, factors_[real_part], factors_[imaginary_part], work_[modes], work_[weighed]);
    return as_complex(work_[weighed]);
  };
  HWY_DYNAMIC_DISPATCH(deflate)
  (n, stride, factors_[inverse_x], factors_[closure], f, deflated_[0], work_[pair], work_[single]);
  fftw_execute_dft(plans_->forward.get(), as_complex(work_[pair]), as_complex(work_[pair_modes]));
  fftw_execute_dft(plans_->backward.get(), weigh_modes(2 * n, pair_modes), as_complex(work_[pair]));
  fftw_execute_dft_r2c(plans_->from_real.get(), work_[single], as_complex(work_[single_modes]));
  fftw_execute_dft_c2r(plans_->to_real.get(), weigh_modes(n + 1, single_modes), work_[single]);
  HWY_DYNAMIC_DISPATCH(inflate)
  (n, stride, factors_[0], factors_.stride(), deflated_[0], work_[pair], work_[single],
   work_[weighed], first, second);
  // At the edge X_t vanishes, and h_X = -2 h_tt.
  const std::array<double, 3> h_tt{work_[pair][2 * n], work_[pair][2 * n + 1], work_[single][n]};
  for (int row = 0; row < 3; ++row) {
    first[row * stride + n] = (deflated_[row][n] - 2 * h_tt[row]) * factors_[value_to_first][n];
  }
}

double Differentiator::tail() const {
  const std::ptrdiff_t count = std::min(8, intervals_ / 4);
  double largest = 0;
  // Multiplying h by X takes the second difference of its coefficients.
  const auto include = [&](const double* mode) {
    const double size = std::abs(2 * mode[0] - mode[-2] - mode[2]) / (4 * intervals_);
    largest = std::isfinite(size) ? std::max(largest, size) : infinity;
  };
  for (std::ptrdiff_t k = intervals_ - count; k < intervals_; ++k) {
    include(work_[pair_modes] + 2 * k);
    include(work_[pair_modes] + 2 * k + 1);
    include(work_[single_modes] + 2 * k);
  }
  return largest;
}

}  // namespace adsweep::spectral
#endif
