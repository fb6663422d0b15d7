#include "tuning/task.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/characteristic/observables.hpp"

namespace adsweep::tuning {

Task::Task(const AnyState& state, const Options& options, double first_tau)
    : runner_(options.settings, options.poll),
      input_error_(std::visit([](const auto* own) { return own->input_error(); }, state)) {
  if (const auto* const* on_a_ray = std::get_if<const profile::RayState*>(&state)) {
    if (first_tau < (*on_a_ray)->tau0()) {
      throw InputError(fmt::format("tau = {} lies before the state's own ray, which has tau0 = {}",
                                   first_tau, (*on_a_ray)->tau0()));
    }
    refusal_ = from_ray_.emplace(runner_, **on_a_ray).refusal();
    grid_ = from_ray_->grid();
    return;
  }
  const profile::Profile& profile = *std::get<const profile::Profile*>(state);
  layout_.emplace(profile, resolve(options.lapse), options.settings);
  survey_ = explore(runner_, *layout_, options.guess);
  grid_ = time_grid(profile);
  early_.emplace(profile);
  if (survey_.saw_everything && layout_->is_whole()) {
    refusal_ = {Cause::no_horizon, "no horizon was found: " + layout_->describe_limit()};
  } else if (!survey_.bracket.found()) {
    const Row row = tune().row;  // which runs nothing, and says what went wrong
    refusal_ = {row.cause, row.message};
  }
}

std::optional<Solution> Task::run(const Resolution& resolution, const Request& request) {
  if (survey_.bracket.found() && !from_profile_) from_profile_.emplace(runner_, *layout_, survey_);
  if (from_profile_) return from_profile_->run(resolution, request);
  return from_ray_ && !refusal_ ? from_ray_->run(resolution, request) : std::nullopt;
}

Request Task::recording(Request request, characteristic::Bulk& bulk) {
  request.observers.emplace_back(
      [&bulk, last = request.last_tau, past = 0](const auto& ray) mutable {
        // Interpolation in tau is two-sided up to the last ray that is wanted.
        if (!(last > 0 && ray.time() > last) || ++past <= stencil_points) bulk.record(ray);
      });
  return request;
}

Assessment Task::check(const Solution& fine, const Solution& coarse, double first_tau) {
  // The boundary rings after a hand-over, for a time that an early ray must tell apart.
  Assessment found = assess(fine, coarse, {grid_.start, std::min(grid_.scale, first_tau)});
  include_input_error(found, input_error_);
  // Rounding spoils ADM's eps on fine grids, but not the bulk, so the least discrepancy counts.
  early_discrepancy_ =
      early_ ? std::fmin(early_discrepancy_, early_->discrepancy(found.series)) : 0;
  return found;
}

Accuracy Task::judge(double error, const std::string& obstacle) const {
  if (refusal_) return *refusal_;
  const double tolerance = runner_.settings().tolerance;
  const std::string& budget = runner_.exhausted();
  if (!std::isfinite(error)) {
    return budget.empty() ? Accuracy{Cause::ended_early, obstacle}
                          : Accuracy{Cause::budget, "nothing is established: " + budget};
  }
  if (error > tolerance) {
    const std::string advice =
        model::error_per_input_error * input_error_ > tolerance
            ? fmt::format("the input itself is known only to {:.1e}", input_error_)
            : "finer grids no longer help; try a later time, or a larger tolerance";
    return {budget.empty() ? Cause::tolerance : Cause::budget_short,
            fmt::format("the relative error is {:.1e}, which is above {:g}: {}", error, tolerance,
                        budget.empty() ? advice : budget),
            error};
  }
  if (early_discrepancy_ <= std::max(tolerance, model::early_agreement))
    return {.message = "", .error = error};
  return {Cause::early_series,
          fmt::format("eps differs from the early-time series by {:.1e}, so no value is certain",
                      early_discrepancy_),
          error};
}

double error_on_ray(const Assessment& found, double tau, double difference, double stress) {
  const hydro::TimeSeries& boundary = found.by_rays;
  const hydro::Sample& near =
      *std::ranges::lower_bound(boundary.begin(), boundary.end() - 1, tau, {}, &hydro::Sample::tau);
  // An error of f is one of p_L = (3 - 4 f) eps.
  const double of_p_l = 4 * relative_error(near) * (stress > 0 ? stress_scale(near) / stress : 1);
  return std::max({model::single_values.error(difference), of_p_l, found.row.s_f.relative_error()});
}

double natural_length(const characteristic::Evolution& evolution) {
  const hydro::Sample boundary = characteristic::boundary_sample(evolution);
  const double stress =
      std::max({std::abs(boundary.eps), std::abs(boundary.p_l), std::abs(boundary.p_t)});
  return std::fmin(characteristic::apparent_horizon(evolution),
                   1 / (pi * std::sqrt(std::sqrt(stress))));
}

}  // namespace adsweep::tuning
