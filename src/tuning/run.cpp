#include "adsweep/tuning/run.hpp"

#include <algorithm>

#include "tuning/errors/series.hpp"

namespace adsweep::tuning {
namespace {

/// Past these a slice is no longer good even for steering the search.
constexpr double largest_tail = 1e-6;
constexpr double largest_constraint = 1e-2;
/// Steps this much shorter than at the start mean a singularity, of the metric or of the gauge.
constexpr double slowest_pace = 0.01;
/// tau has stalled when d ln tau/d ln t is below this.
constexpr double slowest_clock = 0.01;
/// The constraints cost a sixth of a step and change slowly.
constexpr int constraint_interval = 4;

}  // namespace

std::string_view name_of(End end) {
  constexpr std::array<std::string_view, 4> names{"goal", "stalled", "resolution", "work"};
  return names.at(static_cast<std::size_t>(end));
}

Run run_evolution(const profile::Profile& profile, const adm::Setup& setup, const Goal& goal,
                  const Poll& poll, const SliceTest& is_done) {
  adm::Evolution evolution(profile, setup);
  adm::Observer observer(evolution);
  Run run{setup,
          {evolution, setup.stretch, goal.with_curvature, goal.with_log_d},
          {hydro::make_sample(0, 1, 1)}};
  run.samples[0].eps_err = run.samples[0].hamiltonian = run.samples[0].momentum = 0;
  run.spacetime.record(evolution, observer);
  const auto finish = [&run](End end) {
    run.end = end;
    return std::move(run);
  };

  adm::Constraints constraints;
  for (int step = 0, past_goal = 0; past_goal < spare_slices; ++step) {
    if (poll) poll();
    if (run.work >= goal.work) return finish(End::work);
    const double last_t = evolution.time();
    const double last_tau = evolution.proper_time();
    evolution.step();
    run.work += adm::Stepper::evaluations_per_step * (setup.intervals + 1);

    const adm::StressTensor stress = adm::boundary_stress_tensor(evolution);
    if (step % constraint_interval == 0) constraints = observer.constraints();
    const double tau = evolution.proper_time();
    if (!(evolution.system().tail() < largest_tail && evolution.pace() > slowest_pace &&
          std::max(constraints.hamiltonian, constraints.momentum) < largest_constraint &&
          std::isfinite(stress.energy_density + stress.transverse_pressure) && tau > last_tau)) {
      return finish(past_goal > 0 ? End::goal : End::resolution);
    }
    if (!evolution.is_under_way()) continue;

    run.spacetime.record(evolution, observer);
    auto& sample = run.samples.emplace_back(
        hydro::make_sample(tau, stress.energy_density, stress.transverse_pressure));
    sample.eps_err = std::abs(observer.bulk_stress_tensor().energy_density - sample.eps);
    sample.hamiltonian = constraints.hamiltonian;
    sample.momentum = constraints.momentum;
    if (is_done && is_done(run.spacetime)) break;
    const bool at_goal = tau >= goal.tau || (sample.w >= goal.w && readings_agree(sample));
    if (past_goal > 0 || (at_goal && run.samples.size() >= stencil_points)) {
      ++past_goal;
    } else if (tau / last_tau - 1 < slowest_clock * (evolution.time() / last_t - 1)) {
      return finish(End::stalled);
    }
  }
  return finish(End::goal);
}

}  // namespace adsweep::tuning
