#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "adsweep/characteristic/affine.hpp"
#include "tuning/search/solvers.hpp"

namespace adsweep::tuning {
namespace {

using characteristic::AffineData;

/// The knee of the coordinate lies at this multiple of tau0, but no nearer to the boundary than the
/// next share of the depth, or the boundary would be lost to rounding.
constexpr double knee_per_tau0 = 2;
constexpr double least_knee_share = 0.005;
/// The search for the horizon solves the radial equations on the first of these grids that holds b.
/// It only places the edge, and no value comes from it.
constexpr std::array searching_sizes{96, 256};
/// It deepens by this factor, from half of 1/(pi T) on. It gives up this many times deeper than
/// both 1/(pi T) and tau0, where the data are all but empty AdS.
constexpr double depth_growth = 1.25;
constexpr double deepest_multiple = 100;
/// It closes in on a singularity of b to this share of z.
constexpr double closest_share = 1e-3;

characteristic::KneeMap map_down_to(double end, const profile::RayState& state, double shift = 1) {
  return {shift * std::max(knee_per_tau0 * state.tau0(), least_knee_share * end), end};
}

AffineData solve(const profile::RayState& state, const characteristic::KneeMap& map, int points) {
  const auto b = [&state](double z) { return static_cast<double>(state.b(z)); };
  return {state.tau0(), state.eps0(), b, map.end, points, map.knee};
}

/// The data down to `end`, if a grid of the search holds b that far.
std::optional<AffineData> search_down_to(const profile::RayState& state, double end) {
  const std::vector<double> places = state.landmarks(end);
  if (places.empty() || places.back() < end) return std::nullopt;
  for (const int points : searching_sizes) {
    AffineData data = solve(state, map_down_to(end, state), points);
    if (data.error_of_b(places) < poorest_misfit) return data;
  }
  return std::nullopt;
}

}  // namespace

RaySolver::RaySolver(TrialRunner& runner, const profile::RayState& state)
    : runner_(&runner), state_(&state) {
  const double thermal = 1 / (pi * std::sqrt(std::sqrt(state_->eps0())));
  const double deepest =
      std::min(state.reach(), deepest_multiple * std::max(thermal, state.tau0()));
  double clear = 0;           // no horizon lies short of this
  double blocked = infinity;  // b cannot be followed this far
  for (double end = std::min(thermal / 2, deepest); !refusal_;) {
    const auto data = search_down_to(*state_, end);
    horizon_ = data ? data->horizon() : missing;
    if (!std::isnan(horizon_)) return;
    const double caustic = data ? data->caustic() : missing;
    (data && std::isnan(caustic) ? clear : blocked) = end;
    // Far past a caustic y is huge, and its rounding could hide a horizon.
    if (caustic > end / square(depth_growth)) {
      refusal_ = {Cause::no_horizon,
                  fmt::format("the ingoing rays meet in a caustic near z = {:.3g}, and no horizon "
                              "hides it; try a smaller b or a larger eps0",
                              caustic)};
    } else if (clear == state_->reach()) {
      refusal_ = {Cause::ended_early, state_->describe_ending()};
    } else if (clear == deepest) {
      refusal_ = {Cause::no_horizon, fmt::format("no horizon was found up to z = {:.4g}", clear)};
    } else if (blocked - clear < closest_share * std::max(clear, closest_share * thermal)) {
      refusal_ = {Cause::ended_early,
                  fmt::format("b is singular or varies too fast near z = {:.4g}, and no horizon "
                              "was found short of that",
                              blocked)};
    }
    end =
        clear == 0 ? blocked / 2 : std::min({depth_growth * clear, (clear + blocked) / 2, deepest});
  }
}

TimeGrid RaySolver::grid() const {
  // At large w the transient is quick, on the scale of the horizon's depth.
  return {state_->tau0(), std::min(state_->tau0(), 2 * horizon_)};
}

std::optional<Solution> RaySolver::run(const Resolution& resolution, const Request& request) {
  // The edge stays clear of the end of a table, of a singularity of b, and of a caustic.
  const double overshoot = characteristic::RayLayout{}.overshoot;
  double room = std::min((request.first_behind + overshoot) * horizon_, state_->reach() - horizon_);
  for (; room > closest_share * overshoot * horizon_; room /= 2) {
    const auto data = search_down_to(*state_, horizon_ + room);
    if (data && std::isnan(data->caustic())) break;
  }
  const auto map = map_down_to(horizon_ + resolution.shift * room, *state_, resolution.shift);
  const std::vector<double> places = state_->landmarks(map.end);

  // Whatever the data are, the pole at z = -tau0 lets coefficients fall only as exp(-2 points
  // sqrt(tau0/(dz/dx))). Its residue is small, so that half of the misfit's digits are enough.
  const double fewest =
      -std::log(std::sqrt(resolution.misfit)) / (2 * std::sqrt(state_->tau0() / map.slope(0)));
  const auto sizes = characteristic::grid_sizes();
  double last_misfit = infinity;
  for (const int points : sizes) {
    if (points <= points_ || points < fewest) continue;
    const AffineData affine = solve(*state_, map, points_ = points);
    if (!std::isnan(affine.caustic())) continue;
    const characteristic::RayData data = affine.data(map.end, points);
    const double misfit = std::max(affine.error_of_b(places), affine.misfit(data, places));
    // The last two grids make a pair, and a misfit that no longer falls is rounding.
    const bool will_do = misfit < resolution.misfit || points >= sizes.end()[-2] ||
                         misfit > std::exchange(last_misfit, misfit) / least_gain;
    if (!will_do || !(misfit < poorest_misfit)) continue;
    if (!runner_->open({"continue", missing, points, missing, ""})) break;
    auto solution = run_characteristic(*runner_, data, resolution, request);
    if (solution) solution->misfit = misfit;
    return solution;
  }
  return std::nullopt;
}

std::string RaySolver::advice() const {
  if (runner_->trials().size() < 2) {
    return "no two grids resolve this state on its first ray; try a later tau0 or a smoother b";
  }
  if (points_ < characteristic::grid_sizes().back()) return rounding_advice;
  return "the finest grid does no better; try a larger tolerance, a later tau0 or a smoother b";
}

}  // namespace adsweep::tuning
