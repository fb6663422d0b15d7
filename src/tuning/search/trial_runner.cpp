#include "tuning/search/trial_runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/horizon/rays.hpp"

namespace adsweep::tuning {
namespace {

/// How close to a singularity of C0 the cutoff may come, as a share of its u.
constexpr double singularity_margin = 2e-3;

std::vector<HorizonPoint> sketch_horizon(const horizon::Spacetime& spacetime, int trial) {
  constexpr int most_points = 24;
  std::vector<HorizonPoint> points;
  const auto depth = [&](double r) { return std::isnan(r) ? missing : spacetime.depth(r); };
  for (int slice = spacetime.slices() - 1; slice >= 0;
       slice -= 1 + spacetime.slices() / (2 * most_points)) {
    const auto [outer, inner] = horizon::apparent_horizon(spacetime, slice);
    if (std::isnan(outer)) break;
    points.push_back({trial, spacetime.times()[slice], depth(outer), depth(inner)});
  }
  std::reverse(points.begin(), points.end());
  return points;
}

std::vector<horizon::Crossing> trace_rays(const horizon::Spacetime& spacetime,
                                          const TimeGrid& grid) {
  std::vector<horizon::Crossing> rays;
  for (int k = 0; grid.at(k) < spacetime.proper_times().back(); k += ray_spacing) {
    rays.push_back(horizon::cross_horizon(spacetime, grid.at(k)).value_or(horizon::Crossing{}));
  }
  return rays;
}

OutOfBudget exhausted(std::string_view key, double value) {
  return OutOfBudget{fmt::format(
      "going on would pass the budget {} = {:g}; raise it, or loosen the tolerance", key, value)};
}

}  // namespace

Laboratory::Laboratory(const profile::Profile& profile, adm::Lapse lapse, const Settings& settings,
                       Poll poll, Result& result)
    : profile_(&profile),
      lapse_(lapse),
      settings_(settings),
      poll_(std::move(poll)),
      result_(&result) {}

double Laboratory::deepest() const { return (1 - singularity_margin) * profile_->reach(); }

double Laboratory::towards(double from, double wanted) const {
  return std::min({wanted, from + 0.8 * (profile_->reach() - from), deepest()});
}

Trust Laboratory::trust(int intervals) const {
  // On grids that are cheap to refine, the whole series is held to the limit.
  constexpr int cheap_intervals = 700;
  const double limit = std::clamp(settings_.tolerance, 1e-4, loosest_trust);
  return {limit, intervals < cheap_intervals ? limit : std::max(limit, 1e-2)};
}

adm::Setup Laboratory::setup(double u0, int intervals, double crowding) const {
  if (settings_.stretch * u0 >= 1) {
    throw OutOfBudget(fmt::format("the cutoff {:.4g} lies past 1/stretch; lower the stretch", u0));
  }
  if (profile_->is_singular()) {  // the grid must also resolve the singularity past the cutoff
    crowding = std::max(crowding, 1 - std::log(profile_->reach() / u0 - 1));
  }
  return {u0, lapse_, intervals, crowding, settings_.stretch};
}

adm::Setup Laboratory::fit_to_data(adm::Setup setup, bool exploring) const {
  // A feature that falls between the points of two grids would escape their comparison. What a
  // feature does to eps grows as it narrows, hence the margin below the tolerance.
  const double accuracy = exploring ? 1e-7 : 1e-9;
  while (setup.intervals < settings_.max_points &&
         !(adm::initial_data_error(*profile_, setup) < accuracy)) {
    setup.intervals = next_size(setup.intervals);
  }
  return setup;
}

Outcome Laboratory::run(std::string_view stage, double u0, int intervals, double crowding,
                        double until_w) {
  return run(stage, fit_to_data(setup(u0, intervals, crowding), stage == "explore"),
             {.w = until_w});
}

Outcome Laboratory::run(std::string_view stage, const adm::Setup& setup, Goal goal) {
  const bool exploring = stage == "explore";
  if (setup.intervals + 1 > settings_.max_points)
    throw exhausted("max_points", settings_.max_points);
  auto& trials = result_->trials;
  if (static_cast<double>(trials.size()) >= settings_.max_trials) {
    throw exhausted("max_trials", settings_.max_trials);
  }

  goal.work = settings_.max_work - result_->row.work;
  goal.with_curvature = !exploring;
  Run run = run_evolution(*profile_, setup, goal, poll_);
  const Bearing bearing = take_bearing(run);
  result_->row.work += run.work;
  trials.push_back({std::string(stage), setup.u0, setup.intervals + 1, setup.crowding,
                    std::string(name_of(run.end)), run.samples.back().tau, run.samples.back().w,
                    bearing.inside, run.work});
  if (run.end == End::work) throw exhausted("max_work", settings_.max_work);

  Outcome outcome{setup,
                  run.end,
                  std::move(run.samples),
                  bearing,
                  horizon::cross_horizon(run.spacetime, 0),
                  missing,
                  {},
                  {}};
  if (const auto& crossing = outcome.first_crossing) {
    outcome.first_crossing_origin =
        horizon::origin_of_outgoing_ray(run.spacetime, crossing->t, crossing->r);
  }
  if (!exploring) {
    outcome.rays = trace_rays(run.spacetime, time_grid(*profile_));
    outcome.horizon = sketch_horizon(run.spacetime, static_cast<int>(trials.size()) - 1);
  }
  return outcome;
}

}  // namespace adsweep::tuning
