#include "probes/search.hpp"

#include <algorithm>

namespace adsweep::probes {
namespace {

/// Enough to narrow any bracket to rounding.
constexpr int most_shots = 150;
/// Without a bracket, the first move of ln rho is at most this, and each further one twice as much.
constexpr double first_stride = 0.02;
/// A bracket of ln rho that is this narrow is at the rounding of rho.
constexpr double narrowest_bracket = 1e-15;
/// The largest miss that is accepted from such a bracket.
constexpr double largest_miss = 1e-3;
/// A difference of misses gives a slope only if it is above this, and so far above rounding.
constexpr double least_difference = 1e-9;
/// A fall of the length with the depth by more than this share is no error of the steps.
constexpr double real_fall = 1e-3;
/// Such a fall suggests several surfaces of the wanted length only if its miss is below this.
constexpr double near_miss = 0.5;
/// If the limiting depth lay in the bracket, the length would rise across the bracket by more than
/// this share at its present slope.
constexpr double least_rise = 1e-3;

}  // namespace

Found find_depth(const std::function<Shot(double)>& shoot, double guess, const Found& near,
                 const Target& target) {
  Found last{.shot = {}, .miss_slope = near.miss_slope, .tau_slope = near.tau_slope};
  bool has_own_slopes = false;
  double low = -infinity, high = infinity, stride = first_stride;
  Fate at_high = Fate::arrived;
  const auto failure = [](Fate fate) { return Found{.shot = {.tip = {}, .fate = fate}}; };

  double log_rho = guess;
  for (int count = 0; count < most_shots; ++count) {
    const Shot shot = shoot(log_rho);
    const double miss = std::log(shot.length / target.length);
    const bool arrived = shot.fate == Fate::arrived;
    if (arrived && miss < 0) {
      low = log_rho;
    } else {
      high = log_rho;
      at_high = shot.fate;
    }
    bool is_converging = arrived;
    if (arrived) {
      const double rise = miss - last.miss, move = log_rho - last.shot.tip.log_rho;
      if (rise * move < 0 && std::abs(rise) > real_fall && std::abs(move) > real_fall &&
          std::abs(miss) < near_miss) {
        return failure(Fate::multiple);
      }
      if (rise * move > 0 && std::abs(rise) > least_difference) {
        last.miss_slope = rise / move;
        last.tau_slope = (shot.tau - last.shot.tau) / move;
        has_own_slopes = true;
      }
      is_converging = !(std::abs(miss) > std::abs(last.miss) / 2);
      last.shot = shot;
      last.miss = miss;
      if (std::abs(miss) <= target.residual) return last;
      if (miss < 0 && shot.tau > target.latest) return failure(Fate::late);
    }

    const double width = high - low;
    if (at_high != Fate::arrived && has_own_slopes && last.miss < 0 &&
        last.miss_slope * width < least_rise * std::min(1.0, -last.miss)) {
      return failure(at_high);
    }
    if (width < narrowest_bracket * std::max(1.0, std::abs(log_rho))) break;
    const double secant = last.log_rho();
    if (std::isfinite(width)) {
      log_rho = is_converging && low < secant && secant < high ? secant : low + width / 2;
    } else {
      log_rho = arrived
                    ? std::max(log_rho - stride - miss, std::min(secant, log_rho + stride - miss))
                    : log_rho - stride;
      stride *= 2;
    }
  }
  return std::abs(last.miss) <= largest_miss ? last : failure(Fate::endless);
}

Found find_tip(Shooter& shooter, const Tip& guess, const Found& near, const Target& target) {
  const auto shoot = [&](double log_rho) { return shooter.shoot({guess.tau, log_rho}); };
  Found found = find_depth(shoot, guess.log_rho, near, target);
  found.shot.tip.tau = guess.tau;
  return found;
}

}  // namespace adsweep::probes
