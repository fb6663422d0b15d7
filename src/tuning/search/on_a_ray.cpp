#include "tuning/search/on_a_ray.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/characteristic/affine.hpp"

namespace adsweep::tuning {
namespace {

using characteristic::AffineData;

/// The radial equations are solved on the first grid, or on the second if b has narrow features.
constexpr std::array radial_sizes{96, 256};
/// A grid holds b if it misses z^4 b by less than the first. Past the second it is of no use.
constexpr double exact_b = 1e-13;
constexpr double usable_b = 1e-7;
/// The search for the horizon starts at this share of 1/(pi T), and deepens by this factor. It
/// gives up this many times deeper than both 1/(pi T) and tau0, where the data are all but empty
/// AdS.
constexpr double first_depth_share = 0.5;
constexpr double depth_growth = 1.25;
constexpr double deepest_multiple = 100;
/// It closes in on a singularity of b to this share of z.
constexpr double closest_share = 1e-3;
/// The data end this share of z past the apparent horizon, and twice that on every other rung.
constexpr double overshoot = 0.01;
/// Grids that miss the data by more than this are not worth a run.
constexpr double poor_grid_misfit = 1e-6;
/// The equations have a pole at z = -tau0, so that coefficients fall as exp(-2 n sqrt(tau0/depth))
/// whatever the data are. The first grid has this exponent, if it is not one of the last two.
constexpr double least_pole_exponent = 8;

/// The data down to `end`, with the error of b on their grid.
std::pair<AffineData, double> solve(const profile::RayState& state, double end) {
  const std::vector<double> places = state.landmarks(end);
  const auto b = [&state](double z) { return static_cast<double>(state.b(z)); };
  for (std::size_t i = 0;; ++i) {
    AffineData data(state.tau0(), state.eps0(), b, end, radial_sizes.at(i));
    const double error = places.empty() || places.back() < end ? infinity : data.error_of_b(places);
    if (error < exact_b || std::isinf(error) || i + 1 == radial_sizes.size())
      return {std::move(data), error};
  }
}

/// z of the apparent horizon.
std::variant<double, Refusal> find_horizon(const profile::RayState& state) {
  const double thermal = 1 / (pi * std::sqrt(std::sqrt(state.eps0())));
  const double deepest =
      std::min(state.reach(), deepest_multiple * std::max(thermal, state.tau0()));
  double clear = 0;           // no horizon lies short of this
  double blocked = infinity;  // b cannot be followed this far
  for (double end = std::min(first_depth_share * thermal, deepest);;) {
    const auto [data, error] = solve(state, end);
    const double horizon = error < usable_b ? data.horizon() : missing;
    const double caustic = error < usable_b ? data.caustic() : missing;
    if (!std::isnan(horizon)) return horizon;
    // Far past a caustic y is huge, and its rounding could hide a horizon.
    if (caustic > end / square(depth_growth)) {
      return Refusal{
          Cause::no_horizon,
          fmt::format("the ingoing rays meet in a caustic near z = {:.3g}, and no horizon "
                      "hides it; try a smaller b or a larger eps0",
                      caustic)};
    }
    (error < usable_b && std::isnan(caustic) ? clear : blocked) = end;
    if (clear == state.reach()) return Refusal{Cause::ended_early, state.describe_ending()};
    if (clear == deepest) {
      return Refusal{Cause::no_horizon,
                     fmt::format("no horizon was found up to z = {:.4g}", clear)};
    }
    if (blocked - clear < closest_share * std::max(clear, closest_share * thermal)) {
      return Refusal{
          Cause::ended_early,
          fmt::format("b is singular or varies too fast near z = {:.4g}, and no horizon was "
                      "found short of that",
                      blocked)};
    }
    end =
        clear == 0 ? blocked / 2 : std::min({depth_growth * clear, (clear + blocked) / 2, deepest});
  }
}

}  // namespace

std::variant<Continued, Refusal> continue_from_ray(TrialRunner& runner,
                                                   const profile::RayState& state,
                                                   const PairTest& test) {
  const auto found_horizon = find_horizon(state);
  if (const auto* refusal = std::get_if<Refusal>(&found_horizon)) return *refusal;
  const double horizon = std::get<double>(found_horizon);
  // The edge stays clear of the end of a table, of a singularity of b, and of a caustic.
  double room = std::min(2 * overshoot * horizon, state.reach() - horizon);
  auto [affine, error_of_b] = solve(state, std::min(horizon + room, state.reach()));
  while (!(error_of_b < usable_b && std::isnan(affine.caustic())) &&
         room > closest_share * overshoot * horizon) {
    room /= 2;
    std::tie(affine, error_of_b) = solve(state, horizon + room);
  }
  const std::vector<double> places = state.landmarks(horizon);

  // At large w the transient is quick, on the scale of the horizon's depth.
  Ladder ladder({state.tau0(), std::min(state.tau0(), 2 * horizon)}, runner.settings().tolerance);
  Continued found;
  Start last_start;
  const auto sizes = characteristic::grid_sizes();
  const double fewest = least_pole_exponent / 2 * std::sqrt(horizon / state.tau0());
  auto size = std::lower_bound(sizes.begin(), sizes.end() - 2, fewest);
  for (int rung = 0; size != sizes.end() && !ladder.is_stuck(); ++size) {
    Start start{affine.data(horizon + room / (1 + rung % 2), *size), {}};
    const double misfit = std::max(error_of_b, affine.misfit(start.data, places));
    if (misfit > poor_grid_misfit && sizes.end() - size > 2) continue;
    start.resolution = resolution_on(rung++, misfit);
    auto run = runner.run(start.data, start.resolution);
    if (!run) break;
    if (run->end != End::goal) {
      ladder.skip();
      continue;
    }
    Continuation continuation;
    continuation.samples = std::move(run->samples);
    continuation.series_end = run->series_end;
    continuation.misfit = misfit;
    continuation.s_f = run->s_f;
    if (ladder.add(std::move(continuation))) found.starts = {start, last_start};
    if (ladder.meets_tolerance() && (!test || test({start, last_start}, ladder.best()))) break;
    last_start = std::move(start);
  }
  found.assessment = ladder.best();
  return found;
}

}  // namespace adsweep::tuning
