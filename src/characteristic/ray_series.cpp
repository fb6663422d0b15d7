#include "characteristic/ray_series.hpp"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "characteristic/ray_series.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace adsweep::characteristic::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t functions = std::tuple_size_v<FourValues>;

/// The weight of each node in the polynomial through them at `at`, and in its derivative.
struct Lagrange {
  static constexpr std::size_t room = 12;  // whole vectors
  std::array<double, room> value, rate;

  /// Weight i is the product over j != i of (at - x_j)/(x_i - x_j). The products of a vector of
  /// nodes grow side by side.
  Lagrange(std::span<const double> nodes, double at) {
    const hn::CappedTag<double, functions> d;
    const auto one = hn::Set(d, 1);
    for (std::size_t i = 0; i < room; ++i) value[i] = i < nodes.size() ? nodes[i] : 0;
    for (std::size_t i = 0; i < room; i += hn::Lanes(d)) {
      const auto own = hn::LoadU(d, &value[i]);
      auto product = one, denominator = one, derivative = hn::Zero(d);
      for (const double node : nodes) {
        const auto is_own = hn::Eq(own, hn::Set(d, node));
        const auto factor = hn::IfThenElse(is_own, one, hn::Set(d, at - node));
        derivative = hn::MulAdd(derivative, factor, hn::IfThenZeroElse(is_own, product));
        product = hn::Mul(product, factor);
        denominator =
            hn::Mul(denominator, hn::IfThenElse(is_own, one, hn::Sub(own, hn::Set(d, node))));
      }
      const auto inverse = hn::Div(one, denominator);
      hn::StoreU(hn::Mul(product, inverse), d, &value[i]);
      hn::StoreU(hn::Mul(derivative, inverse), d, &rate[i]);
    }
  }
};
static_assert(Lagrange::room >= RaySeries::rays_in_stencil);

/// Four terms are summed at once, to hide the latency of a multiply-add.
void interpolate_series(RaySeries& out, std::span<const double> times,
                        const std::vector<FourValues>* rays, double tau) {
  const Lagrange weights(times, tau);
  const hn::CappedTag<double, functions> d;
  std::size_t terms = 0;
  for (std::size_t i = 0; i < times.size(); ++i) terms = std::max(terms, rays[i].size());
  out.terms = static_cast<int>(terms);
  for (std::size_t f = 0; f < functions; f += hn::Lanes(d)) {
    for (std::size_t k = 0; k < terms; k += 4) {
      auto v0 = hn::Zero(d), v1 = v0, v2 = v0, v3 = v0, r0 = v0, r1 = v0, r2 = v0, r3 = v0;
      for (std::size_t i = 0; i < times.size(); ++i) {
        if (k >= rays[i].size()) continue;
        const auto add = [&](std::size_t term, auto& value, auto& rate) HWY_ATTR {
          const auto coefficients = hn::LoadU(d, &rays[i][term][f]);
          value = hn::MulAdd(hn::Set(d, weights.value[i]), coefficients, value);
          rate = hn::MulAdd(hn::Set(d, weights.rate[i]), coefficients, rate);
        };
        add(k, v0, r0);
        add(k + 1, v1, r1);
        add(k + 2, v2, r2);
        add(k + 3, v3, r3);
      }
      const auto store = [&](std::size_t term, const auto& value, const auto& rate) HWY_ATTR {
        hn::StoreU(value, d, &out.series[term][f]);
        hn::StoreU(rate, d, &out.rates[term][f]);
      };
      store(k, v0, r0);
      store(k + 1, v1, r1);
      store(k + 2, v2, r2);
      store(k + 3, v3, r3);
    }
  }
}

void sum_series(const RaySeries& ray, double x, RaySeries::Sums& sums) {
  const hn::CappedTag<double, functions> d;
  for (std::size_t f = 0; f < functions; f += hn::Lanes(d)) {
    auto value = hn::Zero(d), by_x = value, rate = value;
    // T_k(y) and dT_k/dx, with y = 2x - 1.
    const double y = 2 * x - 1;
    double t = 1, t_before = y, slope = 0, slope_before = 2;
    for (int k = 0; k < ray.terms; ++k) {
      const auto coefficients = hn::LoadU(d, &ray.series[k][f]);
      value = hn::MulAdd(hn::Set(d, t), coefficients, value);
      by_x = hn::MulAdd(hn::Set(d, slope), coefficients, by_x);
      rate = hn::MulAdd(hn::Set(d, t), hn::LoadU(d, &ray.rates[k][f]), rate);
      slope_before = std::exchange(slope, 2 * y * slope + (4 * t - slope_before));
      t_before = std::exchange(t, 2 * y * t - t_before);
    }
    hn::StoreU(value, d, &sums.value[f]);
    hn::StoreU(by_x, d, &sums.by_x[f]);
    hn::StoreU(rate, d, &sums.rate[f]);
  }
}

}  // namespace adsweep::characteristic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace adsweep::characteristic {
namespace {

HWY_EXPORT(interpolate_series);
HWY_EXPORT(sum_series);

}  // namespace

void RaySeries::interpolate(std::span<const double> times, const std::vector<FourValues>* rays,
                            double tau) {
  HWY_DYNAMIC_DISPATCH(interpolate_series)(*this, times, rays, tau);
}

RaySeries::Sums RaySeries::sum(double x) const {
  Sums sums{};
  HWY_DYNAMIC_DISPATCH(sum_series)(*this, x, sums);
  return sums;
}

}  // namespace adsweep::characteristic
#endif
