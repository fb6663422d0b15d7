#include "probes/vacuum.hpp"

#include <algorithm>

namespace adsweep::probes {
namespace {

/// A relative miss of the length is made up by dA/dl = p. That leaves at most this many times its
/// square, as a share of p l.
constexpr double curvature = 2;
constexpr double least_slack = 1e-15;

/// The same surface with every distance multiplied by `scale`; its tip is left as it was.
Shot scaled(Shot shot, const KindInfo& kind, double scale) {
  // A change of scale also changes the logarithm that was subtracted.
  const int n = kind.dimension();
  const double logarithm = n == 1 ? 2 : kind.longitudinal == 1 && n == 3 ? 1 / (4 * shot.tau) : 0;
  const double area_scale = std::pow(scale, kind.longitudinal + 1 - n);
  const double length_scale = kind.apart_in_rapidity ? 1 : scale;
  shot.area = area_scale * (shot.area + logarithm * std::log(scale));
  shot.momentum *= area_scale / length_scale;
  shot.length *= length_scale;
  shot.tau *= scale;
  return shot;
}

}  // namespace

Vacuum::Surface Vacuum::with_ends(double tau, double length, double slack) {
  const KindInfo& kind = shooter_.kind();
  const double residual = std::sqrt(std::max(slack, least_slack) / curvature);
  const double wanted = kind.apart_in_rapidity ? length : length / tau;
  last_.miss = std::log(last_.shot.length / wanted);
  if (!(std::abs(last_.miss) <= residual)) {
    if (!(std::abs(last_.miss) < 1)) last_ = {};
    // The tip may lie at tau < 0, so it is placed at t = 1.
    const auto shoot = [&](double log_rho) {
      const Shot shot = shooter_.shoot({1 - std::exp(log_rho), log_rho});
      return scaled(shot, kind, 1 / shot.tau);
    };
    const double guess = last_.exists() ? last_.log_rho() : std::log(std::min(wanted, 1.0) / 2);
    last_ = find_depth(shoot, guess, last_, {wanted, residual});
  }
  const Shot shot = scaled(last_.shot, kind, tau);
  return {shot.area + shot.momentum * (length - shot.length), shot.momentum};
}

}  // namespace adsweep::probes
