#include "tuning/refine_bulk.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tuning/errors/cross_check.hpp"
#include "tuning/search/explore.hpp"
#include "tuning/search/on_a_ray.hpp"

namespace adsweep::tuning {
namespace {

/// No ray lies further than this in w past the series, which bounds the time and the memory.
constexpr double furthest_w = 100;

/// The pairs that a reader has been shown.
class Readings {
 public:
  Readings(const BulkReader& read, double first_tau, double last_tau, double tolerance)
      : read_(&read), first_tau_(first_tau), last_tau_(last_tau), tolerance_(tolerance) {}

  /// Returns whether the pair covers the rays that are wanted.
  bool show(const Pair& pair, const Assessment& assessment) {
    // A late fluid has w = (Lambda tau)^(2/3), and s_f = Lambda^2.
    const double latest =
        std::sqrt(std::pow(assessment.series.back().w + furthest_w, 3) / assessment.row.s_f.value);
    if (const double wanted = std::fmax(first_tau_, last_tau_); wanted > latest) {
      throw InputError(fmt::format("tau = {:g} is too late: this state can be followed to {:.3g}",
                                   wanted, latest));
    }
    const bool is_handed_over = assessment.series.front().tau == 0;
    const double start = std::max(pair[0].data.tau, pair[1].data.tau);
    if (is_handed_over && first_tau_ < ringing_factor * start) return false;
    const double error = (*read_)(pair, assessment);
    least_error_ = std::fmin(least_error_, error);
    return !std::isnan(error);
  }

  /// If the ladder got stuck, its best pair may not have been shown yet. Returns as `show` does.
  bool show_best(const Continued& continued) {
    return is_enough() ||
           (!continued.assessment.series.empty() && show(continued.starts, continued.assessment));
  }

  [[nodiscard]] bool is_enough() const { return least_error_ <= tolerance_; }

  /// `obstacle` says why there may be no reading at all.
  [[nodiscard]] Accuracy judge(const std::string& budget, const std::string& obstacle) const {
    if (std::isnan(least_error_)) {
      return budget.empty() ? Accuracy{Cause::ended_early, obstacle}
                            : Accuracy{Cause::budget, "nothing is established: " + budget};
    }
    if (is_enough()) return {Cause::none, "", least_error_};
    return {budget.empty() ? Cause::tolerance : Cause::budget_short,
            fmt::format("the relative error is {:.1e}, which is above {:g}: {}", least_error_,
                        tolerance_,
                        budget.empty() ? "finer grids no longer help; try a later time, or a "
                                         "larger tolerance"
                                       : budget),
            least_error_};
  }

 private:
  const BulkReader* read_;
  double first_tau_, last_tau_, tolerance_;
  double least_error_ = missing;
};

constexpr const char* no_grid_advice = "no grid follows this state to late times";

Accuracy refine(const profile::RayState& state, double first_tau, const Options& options,
                Readings& readings) {
  if (first_tau < state.tau0()) {
    throw InputError(fmt::format("tau = {} lies before the state's own ray, which has tau0 = {}",
                                 first_tau, state.tau0()));
  }
  TrialRunner runner(options.settings, options.poll);
  const auto outcome =
      continue_from_ray(runner, state, [&](const Pair& pair, const Assessment& assessment) {
        return readings.show(pair, assessment) && readings.is_enough();
      });
  if (const auto* refusal = std::get_if<Refusal>(&outcome)) {
    return {refusal->cause, refusal->message};
  }
  readings.show_best(std::get<Continued>(outcome));
  return readings.judge(runner.exhausted(), no_grid_advice);
}

Accuracy refine(const profile::Profile& profile, double first_tau, const Options& options,
                Readings& readings) {
  TrialRunner runner(options.settings, options.poll);
  const Layout layout(profile, resolve(options.lapse), options.settings);
  const Survey survey = explore(runner, layout, options.guess);
  if (!survey.bracket.found()) {
    const Row row = tune(profile, options).row;  // which explores alike, and says what went wrong
    return {row.cause, row.message};
  }

  // The rays that `tune` would choose are the most accurate. Only if they come too late, or stop
  // short of the apparent horizon, are others asked for.
  bool covered = true;
  Continued continued = continue_on_rays(runner, layout, survey.bracket, survey.intervals, {},
                                         [&](const Pair& pair, const Assessment& assessment) {
                                           covered = readings.show(pair, assessment);
                                           return !covered || readings.is_enough();
                                         });
  if (continued.assessment.series.empty()) {
    return readings.judge(runner.exhausted(), no_grid_advice);
  }
  double early = early_discrepancy(profile, continued.assessment.series);
  if (!(covered && readings.show_best(continued)) && !std::isnan(first_tau)) {
    continued = continue_on_rays(runner, layout, survey.bracket, survey.intervals,
                                 {.latest_tau = first_tau / ringing_factor, .trapped = true},
                                 [&](const Pair& pair, const Assessment& assessment) {
                                   return readings.show(pair, assessment) && readings.is_enough();
                                 });
    readings.show_best(continued);
    if (!continued.assessment.series.empty()) {
      early = early_discrepancy(profile, continued.assessment.series);
    }
  }

  Accuracy accuracy = readings.judge(
      runner.exhausted(),
      std::isnan(first_tau)
          ? "no run gives a whole ray of that range; give tau_min, or try a later tau_max"
          : fmt::format("no run gives the whole ray from tau = {:g}, down to the apparent horizon; "
                        "try a later time",
                        first_tau));
  if (accuracy.cause == Cause::none &&
      !(early <= std::max(options.settings.tolerance, model::early_agreement))) {
    accuracy.cause = Cause::early_series;
    accuracy.message = fmt::format(
        "eps differs from the early-time series by {:.1e}, so no value is certain", early);
  }
  return accuracy;
}

}  // namespace

BulkErrors compare_boundaries(const Pair& pair, const Assessment& assessment, double last_tau,
                              const Poll& poll) {
  BulkErrors errors(assessment);
  characteristic::Evolution fine(pair[0].data, pair[0].resolution);
  characteristic::Evolution coarse(pair[1].data, pair[1].resolution);
  for (; fine.time() <= last_tau * std::exp(model::bulk.window); step(fine, poll)) {
    while (coarse.time() < fine.time()) step(coarse, poll, fine.time());
    if (coarse.time() == fine.time()) errors.record(fine, coarse);
  }
  return errors;
}

Accuracy refine_bulk(const AnyState& state, double first_tau, double last_tau,
                     const Options& options, const BulkReader& read) {
  Readings readings(read, first_tau, last_tau, options.settings.tolerance);
  return std::visit([&](const auto* own) { return refine(*own, first_tau, options, readings); },
                    state);
}

}  // namespace adsweep::tuning
