#include "adsweep/horizon/event_horizon.hpp"
#include "tuning/search/solvers.hpp"

namespace adsweep::tuning {
namespace {

/// The ray from tau = 0 meets the apparent horizon on an outgoing ray, which starts some margin
/// inside the event horizon. The cutoff is this many times as far inside.
constexpr double room_for_crossing = 2.5;
/// The margin of the cutoff if that one is not known. It suits the published profiles.
constexpr double usual_margin = 0.35;
/// This many rays for each factor e in tau + scale, and as many again, interpolate a horizon about
/// as well as the run of level 0 knows it.
constexpr int rays_per_span = 16;

/// Adds what an ADM run shows of the apparent horizon, up to twice the time of the hand-over. It
/// goes before the characteristic run, whose fit is poor at its inner end too.
void read_early_rays(const AdmTrial& trial, const TimeGrid& grid, const Resolution& resolution,
                     Solution& solution) {
  const double span = std::log1p(2 * solution.samples.front().tau / grid.scale);
  const int count = refined_size(static_cast<int>(rays_per_span * (1 + span)), resolution.level);
  std::vector<double> times(count);
  for (int i = 0; i < count; ++i) {
    // The rays crowd at both ends, where interpolation is one-sided.
    times[i] = grid.scale * std::expm1(span * square(std::sin(pi * i / (2 * (count - 1)))));
  }
  solution.horizons.insert(solution.horizons.end() - 1, trace_apparent_horizon(trial, times));
  solution.first_crossing = first_crossing(trial);
  solution.sketch = sketch_horizon(trial, trial.index);
}

}  // namespace

ProfileSolver::ProfileSolver(TrialRunner& runner, const Layout& layout, const Survey& survey)
    : runner_(&runner),
      layout_(&layout),
      u0_eh_(survey.bracket.inside),
      first_margin_(survey.first_crossing_origin > u0_eh_
                        ? room_for_crossing * (survey.first_crossing_origin / u0_eh_ - 1)
                        : usual_margin),
      hand_over_runs_(runner, layout, "continue", u0_eh_, first_margin_) {}

std::optional<Solution> ProfileSolver::run(const Resolution& resolution, const Request& request) {
  // A later ray is trapped nearer to the event horizon, and so within a profile that ends soon
  // after.
  if (hand_over_runs_.lacks_depth() && std::isinf(request.first_tau)) {
    lateness_ *= 2;
    hand_over_runs_.try_again();
  }
  const double departure = lateness_ * departure_of_ray(u0_eh_, request.first_tau, resolution);
  auto trial = hand_over_runs_.run(resolution, departure,
                                   request.wants_s_i && !entropy_runs_ ? 0 : departure,
                                   request.first_behind);
  if (!trial) return std::nullopt;
  const auto choice = choose_ray(*trial, departure, request.first_behind, resolution);
  if (!choice) return std::nullopt;
  auto solution = run_characteristic(*runner_, choice->data, resolution, request);
  if (!solution) return std::nullopt;

  const auto [t, r] = choice->ray.event_on_grid(locate(choice->data, solution->event_horizon));
  const auto early = horizon::trace_event_horizon(
      trial->spacetime, t, r, refined_size(2 * rays_per_span, resolution.level));
  hydro::TimeSeries& of_early = *solution->horizons.emplace(solution->horizons.begin());
  for (std::size_t i = 0; i < early.tau.size(); ++i) {
    of_early.push_back({.tau = early.tau[i], .s_eh = early.entropy[i]});
  }
  runner_->note_horizon(early.origin);
  solution->u0_eh = early.origin;
  solution->misfit = choice->misfit;
  solution->mismatch = choice->mismatch;
  solution->constraint = typical_constraint(trial->samples);
  solution->adm_samples = trial->samples;
  if (!request.wants_s_i) return solution;

  const TimeGrid grid = time_grid(layout_->profile());
  read_early_rays(*trial, grid, resolution, *solution);
  if (solution->first_crossing.entropy.established()) return solution;
  trial.reset();  // its slices are large
  if (!entropy_runs_)
    entropy_runs_.emplace(*runner_, *layout_, "entropy", u0_eh_, 2 * first_margin_);
  trial = entropy_runs_->run(resolution, 0, departure);
  if (trial) read_early_rays(*trial, grid, resolution, *solution);
  return solution;
}

}  // namespace adsweep::tuning
