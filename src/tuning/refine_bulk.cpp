#include "tuning/refine_bulk.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/characteristic/observables.hpp"

namespace adsweep::tuning {

BulkTask::BulkTask(const AnyState& state, const Options& options)
    : runner_(options.settings, options.poll),
      input_error_(std::visit([](const auto* own) { return own->input_error(); }, state)) {
  if (const auto* const* on_a_ray = std::get_if<const profile::RayState*>(&state)) {
    refusal_ = from_ray_.emplace(runner_, **on_a_ray).refusal();
    grid_ = from_ray_->time_grid();
    return;
  }
  const profile::Profile& profile = *std::get<const profile::Profile*>(state);
  const Layout& layout = layout_.emplace(profile, resolve(options.lapse), options.settings);
  const Survey survey = explore(runner_, layout, options.guess);
  grid_ = time_grid(profile);
  if (survey.bracket.found()) {
    from_profile_.emplace(runner_, layout, survey.bracket.event_horizon.value,
                          survey.first_crossing_origin, false);
    early_.emplace(profile);
  } else {
    const Row row = tune(profile, options).row;  // which explores alike, and says what went wrong
    refusal_ = {row.cause, row.message};
  }
}

std::optional<BulkRun> BulkTask::run(const Resolution& resolution, const Request& request) {
  if (refusal_) return std::nullopt;
  characteristic::Bulk bulk;
  int past_end = 0;
  Request own = request;
  own.observers.emplace_back([&](const characteristic::Evolution& ray) {
    // Interpolation in tau is two-sided up to the last ray that is wanted.
    if (request.last_tau > 0 && ray.time() > request.last_tau) ++past_end;
    if (past_end <= stencil_points) bulk.record(ray);
  });
  std::optional<Solution> solution;
  if (from_ray_) solution = from_ray_->run(resolution, own);
  if (from_profile_) solution = from_profile_->run(resolution, own);
  if (!solution) return std::nullopt;
  return BulkRun{std::move(bulk), std::move(*solution)};
}

Assessment BulkTask::check(Assessment assessment) {
  if (assessment.series.empty()) return assessment;
  include_input_error(assessment, input_error_);
  if (early_) early_discrepancy_ = early_->discrepancy(assessment.series);
  return assessment;
}

bool BulkTask::follows_early_series() const {
  return early_discrepancy_ <= std::max(tolerance(), model::early_agreement);
}

Accuracy BulkTask::judge(double error, const std::string& obstacle) const {
  if (refusal_) return {refusal_->cause, refusal_->message};
  const std::string& budget = runner_.exhausted();
  if (!std::isfinite(error)) {
    return budget.empty() ? Accuracy{Cause::ended_early, obstacle}
                          : Accuracy{Cause::budget, "nothing is established: " + budget};
  }
  if (error > tolerance()) {
    const std::string advice =
        model::error_per_input_error * input_error_ > tolerance()
            ? fmt::format("the input itself is known only to {:.1e}", input_error_)
            : "finer grids no longer help; try a later time, or a larger tolerance";
    return {budget.empty() ? Cause::tolerance : Cause::budget_short,
            fmt::format("the relative error is {:.1e}, which is above {:g}: {}", error, tolerance(),
                        budget.empty() ? advice : budget),
            error};
  }
  if (follows_early_series()) return {Cause::none, "", error};
  return {Cause::early_series,
          fmt::format("eps differs from the early-time series by {:.1e}, so no value is certain",
                      early_discrepancy_),
          error};
}

double error_on_ray(const Assessment& assessment, double tau, double difference, double stress) {
  const hydro::TimeSeries& boundary = assessment.by_rays;
  const hydro::Sample& near =
      *std::ranges::lower_bound(boundary.begin(), boundary.end() - 1, tau, {}, &hydro::Sample::tau);
  // An error of f is one of p_L = (3 - 4 f) eps.
  const double of_boundary = 4 * relative_error(near) * stress_scale(near) / stress;
  return std::max({model::single_values.factor * difference + model::single_values.floor,
                   of_boundary, assessment.row.s_f.relative_error()});
}

double natural_length(const characteristic::Evolution& evolution) {
  const hydro::Sample boundary = characteristic::boundary_sample(evolution);
  const double stress =
      std::max({std::abs(boundary.eps), std::abs(boundary.p_l), std::abs(boundary.p_t)});
  return std::fmin(characteristic::apparent_horizon(evolution),
                   1 / (pi * std::sqrt(std::sqrt(stress))));
}

void refuse_earlier_ray(const profile::RayState& state, double tau) {
  if (!(tau < state.tau0())) return;
  throw InputError(fmt::format("tau = {} lies before the state's own ray, which has tau0 = {}", tau,
                               state.tau0()));
}

}  // namespace adsweep::tuning
