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
  // h has degree n - 1, so its last Chebyshev coefficient vanishes, and that gives h(0). The three
  // sums share a loop, so that none waits for its own last addition.
  const hn::CappedTag<double, simd_width> d;
  const auto divide = [&](Index row, Index j, auto sum) {
    const auto difference = hn::Sub(hn::Load(d, f + row * stride + j), hn::Set(d, f[row * stride]));
    const auto value = hn::Mul(difference, hn::Load(d, inverse_x + j));
    hn::Store(value, d, h + row * stride + j);
    return hn::MulAdd(value, hn::Load(d, ends + j), sum);
  };
  auto sum0 = hn::Zero(d), sum1 = sum0, sum2 = sum0;
  for (Index j = 0; j < stride; j += static_cast<Index>(hn::Lanes(d))) {
    sum0 = divide(0, j, sum0);
    sum1 = divide(1, j, sum1);
    sum2 = divide(2, j, sum2);
  }
  h[0] = hn::GetLane(hn::SumOfLanes(d, sum0));
  h[stride] = hn::GetLane(hn::SumOfLanes(d, sum1));
  h[2 * stride] = hn::GetLane(hn::SumOfLanes(d, sum2));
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

/// Multiplies `count` complex modes, from k = first on, by -k^2/(2n) + i k/2, which turns h into
/// h_tt + n h_t, where a suffix t marks a derivative by theta. The first derivative is scaled by n,
/// so that the second's rounding does not swamp it. A table of the factors would push the
/// transforms out of the first-level cache.
void weigh(Index n, Index first, Index count, double* modes) {
  Index done = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::CappedTag<double, simd_width> d;
  const auto step = static_cast<Index>(hn::Lanes(d)) / 2;
  const auto to_real = hn::Set(d, -0.5 / static_cast<double>(n));
  const auto to_imaginary = hn::OddEven(hn::Set(d, 0.5), hn::Set(d, -0.5));
  const auto weigh_vector = [&](double* at, auto k) {
    const auto mode = hn::LoadU(d, at);
    const auto turned = hn::Mul(hn::Reverse2(d, mode), to_imaginary);
    hn::StoreU(hn::Mul(k, hn::MulAdd(hn::Mul(k, to_real), mode, turned)), d, at);
  };
  auto k = hn::Mul(hn::DupEven(hn::Iota(d, static_cast<double>(2 * first))), hn::Set(d, 0.5));
  // Two vectors are taken at a time, so that the loop does not wait for the update of k.
  for (; done + 2 * step <= count; done += 2 * step) {
    weigh_vector(modes + 2 * done, k);
    weigh_vector(modes + 2 * (done + step), hn::Add(k, hn::Set(d, static_cast<double>(step))));
    k = hn::Add(k, hn::Set(d, static_cast<double>(2 * step)));
  }
#endif
  for (; done < count; ++done) {
    const auto half = static_cast<double>(first + done) / 2;
    const double real = -2 * half * half / static_cast<double>(n);
    double* mode = modes + 2 * done;
    const double turned = -mode[1];
    mode[1] = real * mode[1] + half * mode[0];
    mode[0] = real * mode[0] + half * turned;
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

enum Work { pair, single, modes, work_rows };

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
    auto* out = as_complex(work[modes]);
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
      factors_(factor_rows, grid.points()),
      deflated_(3, grid.points()),
      work_(make_work(intervals_)) {
  const int n = intervals_;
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
  double* spectrum = work_[modes];
  const auto keep_tail = [&](int row, int part) {
    for (int i = 0; i < tail_modes; ++i) last_modes_[row][i] = spectrum[2 * (n - i) + part];
  };
  const auto weigh_rising = [&] {
    HWY_DYNAMIC_DISPATCH(weigh)(n, 0, n, spectrum);
    // Mode n has no first derivative.
    for (const int part : {0, 1}) spectrum[2 * n + part] *= static_cast<double>(-n) / 2;
  };

  HWY_DYNAMIC_DISPATCH(deflate)
  (n, stride, factors_[inverse_x], factors_[closure], f, deflated_[0], work_[pair], work_[single]);
  fftw_execute_dft(plans_->forward.get(), as_complex(work_[pair]), as_complex(spectrum));
  keep_tail(0, 0);
  keep_tail(1, 1);
  weigh_rising();
  HWY_DYNAMIC_DISPATCH(weigh)(n, 1 - n, n - 1, spectrum + 2 * (n + 1));
  fftw_execute_dft(plans_->backward.get(), as_complex(spectrum), as_complex(work_[pair]));

  fftw_execute_dft_r2c(plans_->from_real.get(), work_[single], as_complex(spectrum));
  keep_tail(2, 0);
  weigh_rising();
  fftw_execute_dft_c2r(plans_->to_real.get(), as_complex(spectrum), work_[single]);
  HWY_DYNAMIC_DISPATCH(inflate)
  (n, stride, factors_[0], factors_.stride(), deflated_[0], work_[pair], work_[single], spectrum,
   first, second);

  // At the edge X_t vanishes, and h_X = -2 h_tt.
  const std::array<double, 3> h_tt{work_[pair][2 * n], work_[pair][2 * n + 1], work_[single][n]};
  for (int row = 0; row < 3; ++row) {
    first[row * stride + n] = (deflated_[row][n] - 2 * h_tt[row]) * factors_[value_to_first][n];
  }
}

double Differentiator::tail() const {
  const int count = std::min(tail_modes - 2, intervals_ / 4);
  double largest = 0;
  for (const auto& mode : last_modes_) {
    for (int i = 1; i <= count; ++i) {
      // Multiplying h by X takes the second difference of its coefficients.
      const double size = std::abs(2 * mode[i] - mode[i - 1] - mode[i + 1]) / (4 * intervals_);
      if (!std::isfinite(size)) return infinity;
      largest = std::max(largest, size);
    }
  }
  return largest;
}

}  // namespace adsweep::spectral
#endif
