#include "tuning/search/solvers.hpp"

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/event_horizon.hpp"
#include "adsweep/horizon/rays.hpp"
#include "tuning/search/choose_ray.hpp"
#include "tuning/search/readings.hpp"

namespace adsweep::tuning {
namespace {

/// The ray from tau = 0 meets the apparent horizon on an outgoing ray, which starts some margin
/// inside the event horizon. The cutoff is this many times as far inside.
constexpr double room_for_crossing = 2.5;
/// The margin of the cutoff if that one is not known. It suits the published profiles.
constexpr double usual_margin = 0.35;

double first_margin(double u0_eh, double first_crossing_origin) {
  const double of_crossing = first_crossing_origin / u0_eh - 1;
  return of_crossing > 0 ? room_for_crossing * of_crossing : usual_margin;
}

}  // namespace

ProfileSolver::ProfileSolver(TrialRunner& runner, const Layout& layout, double u0_eh,
                             double first_crossing_origin, bool wants_s_i)
    : runner_(&runner),
      layout_(&layout),
      u0_eh_(u0_eh),
      first_margin_(first_margin(u0_eh, first_crossing_origin)),
      wants_s_i_(wants_s_i),
      hand_over_runs_(runner, layout, "continue", u0_eh_, first_margin_) {}

/// Adds what an ADM run shows of the apparent horizon, up to twice the time of the hand-over.
void ProfileSolver::read_early_rays(const AdmTrial& trial, const Resolution& resolution,
                                    Solution& solution) const {
  const horizon::Spacetime& spacetime = trial.run.spacetime;
  const hydro::TimeSeries rays = trace_apparent_horizon(
      spacetime, time_grid(layout_->profile()), 2 * solution.samples.front().tau, resolution);
  solution.horizons.s.add(rays, &hydro::Sample::s);
  // A fit is poor at its inner end too, so on the first rays ADM has the better curvature.
  Tracks curvature;
  curvature.add(rays, &hydro::Sample::curvature);
  std::vector<Track>& known = solution.horizons.curvature.tracks;
  known.insert(known.begin(), curvature.tracks.begin(), curvature.tracks.end());
  const auto crossing = horizon::cross_horizon(spacetime, 0);
  if (!crossing) return;
  const double tau = interpolate(spacetime.times(), spacetime.proper_times(), crossing->t);
  solution.first_crossing = {crossing->entropy,
                             horizon::origin_of_outgoing_ray(spacetime, crossing->t, crossing->r),
                             typical_constraint(trial.run.samples, tau)};
  solution.sketch = sketch_horizon(trial);
}

std::optional<Solution> ProfileSolver::run(const Resolution& resolution, const Request& request) {
  // A later ray is trapped nearer to the event horizon, and so within a profile that ends soon
  // after.
  if (hand_over_runs_.lacks_depth() && std::isinf(request.first_tau)) {
    lateness_ *= 2;
    hand_over_runs_.try_again();
  }
  const double departure = lateness_ * departure_of_ray(u0_eh_, request.first_tau, resolution);
  auto trial = hand_over_runs_.run(
      resolution, departure, wants_s_i_ && !entropy_runs_ ? 0 : departure, request.first_behind);
  if (!trial) return std::nullopt;
  const auto choice = choose_ray(trial->run, departure, request.first_behind, resolution);
  if (!choice) return std::nullopt;
  auto run = runner_->carry_on(choice->data, resolution, request);
  if (!run) return std::nullopt;

  const auto [t, r] = choice->ray.event_on_grid(locate(choice->data, run->event_horizon));
  horizon::EventHorizon early =
      horizon::trace_event_horizon(trial->run.spacetime, t, r, count_of_rays(1, resolution));
  runner_->note_horizon(early.origin);
  Solution solution = solution_of(std::move(run->samples), run->series_end, run->s_f);
  solution.horizons.s_eh.tracks.push_back({std::move(early.tau), std::move(early.entropy)});
  solution.u0_eh = early.origin;
  solution.misfit = choice->misfit;
  solution.mismatch = choice->mismatch;
  solution.constraint = typical_constraint(trial->run.samples);
  if (wants_s_i_) read_early_rays(*trial, resolution, solution);
  solution.adm_samples = std::move(trial->run.samples);
  if (!wants_s_i_ || solution.first_crossing.entropy.established()) return solution;

  trial.reset();  // its slices are large
  if (!entropy_runs_)
    entropy_runs_.emplace(*runner_, *layout_, "entropy", u0_eh_, 2 * first_margin_);
  if (const auto deep = entropy_runs_->run(resolution, 0, departure)) {
    read_early_rays(*deep, resolution, solution);
  }
  return solution;
}

}  // namespace adsweep::tuning
