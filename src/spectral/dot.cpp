#include "adsweep/spectral/dot.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spectral/dot.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace adsweep::spectral::HWY_NAMESPACE {

/// Four sums run at once, to hide the latency of a multiply-add.
double sum_products(std::size_t n, const double* a, const double* b) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<double, 4> d;
  const std::size_t lanes = hn::Lanes(d);
  auto first = hn::Zero(d), second = first, third = first, fourth = first;
  std::size_t i = 0;
  for (; i + 4 * lanes <= n; i += 4 * lanes) {
    first = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), first);
    second = hn::MulAdd(hn::LoadU(d, a + i + lanes), hn::LoadU(d, b + i + lanes), second);
    third = hn::MulAdd(hn::LoadU(d, a + i + 2 * lanes), hn::LoadU(d, b + i + 2 * lanes), third);
    fourth = hn::MulAdd(hn::LoadU(d, a + i + 3 * lanes), hn::LoadU(d, b + i + 3 * lanes), fourth);
  }
  for (; i + lanes <= n; i += lanes) {
    first = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), first);
  }
  double sum =
      hn::GetLane(hn::SumOfLanes(d, hn::Add(hn::Add(first, second), hn::Add(third, fourth))));
  for (; i < n; ++i) sum += a[i] * b[i];
  return sum;
}

double between_nodes(std::size_t n, const double* nodes, const double* weights, const double* f,
                     double x) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<double, 4> d;
  auto above = hn::Zero(d), below = above;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= n; i += hn::Lanes(d)) {
    const auto share =
        hn::Div(hn::LoadU(d, weights + i), hn::Sub(hn::Set(d, x), hn::LoadU(d, nodes + i)));
    above = hn::MulAdd(share, hn::LoadU(d, f + i), above);
    below = hn::Add(below, share);
  }
  double numerator = hn::GetLane(hn::SumOfLanes(d, above));
  double denominator = hn::GetLane(hn::SumOfLanes(d, below));
  for (; i < n; ++i) {
    const double share = weights[i] / (x - nodes[i]);
    numerator += share * f[i];
    denominator += share;
  }
  return numerator / denominator;
}

}  // namespace adsweep::spectral::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace adsweep::spectral {
namespace {

HWY_EXPORT(sum_products);
HWY_EXPORT(between_nodes);

}  // namespace

double dot(std::span<const double> a, const double* b) {
  return HWY_DYNAMIC_DISPATCH(sum_products)(a.size(), a.data(), b);
}

double barycentric(std::span<const double> nodes, const double* weights, const double* f,
                   double x) {
  const auto next = std::ranges::lower_bound(nodes, x);
  if (next != nodes.end() && *next == x) return f[next - nodes.begin()];
  return HWY_DYNAMIC_DISPATCH(between_nodes)(nodes.size(), nodes.data(), weights, f, x);
}

}  // namespace adsweep::spectral
#endif
