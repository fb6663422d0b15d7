#include "tuning/search/characteristic_run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/characteristic/event_horizon.hpp"
#include "adsweep/characteristic/observables.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/thermalization.hpp"

namespace adsweep::tuning {
namespace {

/// Every series reaches this w, by which the anisotropy too meets its criterion.
constexpr double least_final_w = 1.5;
/// It also goes on until f has stayed this close to the gradient series for `calm_w`, which is more
/// than half a period of the transient. The horizons are read for another `calm_w`, since the other
/// run of a pair may want a longer series.
constexpr double calm_f = 1e-5;
constexpr double calm_w = 0.25;
/// No ray lies further than this in w past the series, which bounds the time and the memory.
constexpr double furthest_w = 100;
/// A run that has not calmed down after this many steps has lost its solution.
constexpr int most_restless_steps = 50'000;

/// The observer that makes the time series, and knows from it how far the run must go.
class SeriesObserver {
 public:
  SeriesObserver(double until_w, const Request& request)
      : until_w_(std::max(until_w, least_final_w)), request_(&request) {}

  void see(const characteristic::Evolution& evolution) {
    // At late times the series' grid is coarse, and two of its steps are a hundredth of w.
    const bool has_ended = is_past_end(std::max(calm_w, wanted_w() / furthest_w));
    last_ = has_ended ? characteristic::boundary_sample(evolution)
                      : characteristic::Observer(evolution).sample();
    if (request_->tamper) request_->tamper(last_);
    samples_.push_back(last_);
    if (!has_ended) with_horizon_ = samples_.size();

    const double w = std::fmax(last_.w, 0.0);
    least_w_ = std::min(least_w_, w);
    if (w > hydro::settling_w && std::abs(last_.f - hydro::f_of_w(w, hydro::best_order)) < calm_f) {
      refuse_late_request();
    } else {
      restless_w_ = w;
      ++restless_steps_;
    }
    if (last_.tau <= request_->last_tau) requested_w_ = w;
    const bool is_far_enough = w >= wanted_w() && last_.tau > request_->last_tau;
    series_end_ = is_far_enough ? std::fmin(series_end_, last_.tau) : missing;
  }

  [[nodiscard]] const hydro::Sample& last() const { return last_; }
  [[nodiscard]] bool is_past_end(double by_w) const { return last_.w >= wanted_w() + by_w; }
  [[nodiscard]] bool is_lost() const {
    return !std::isfinite(last_.p_t) || restless_steps_ > most_restless_steps;
  }

  /// `event_horizon` has its rho on each ray seen.
  Solution solution(const std::vector<double>& event_horizon) {
    samples_.resize(with_horizon_);
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      samples_[i].s_eh = characteristic::entropy_at(samples_[i].tau, event_horizon[i]);
    }
    return {.samples = samples_,
            .horizons = {samples_},
            .series_end = series_end_,
            .event_horizon = event_horizon.front(),
            .s_f = square(hydro::lambda(last_.tau, last_.w))};
  }

 private:
  [[nodiscard]] double wanted_w() const {
    return std::max({until_w_, requested_w_, restless_w_ + calm_w, least_w_ + hydro::settling_w});
  }

  void refuse_late_request() const {
    // A late fluid has w = (Lambda tau)^(2/3).
    const double w = std::max(until_w_, restless_w_) + furthest_w;
    const double latest = w * std::sqrt(w) / hydro::lambda(last_.tau, last_.w);
    if (!(request_->last_tau > std::max(latest, last_.tau))) return;
    throw TooLate(fmt::format("tau = {:g} is too late: this state can be followed to {:.3g}",
                              request_->last_tau, latest),
                  latest);
  }

  double until_w_;
  const Request* request_;
  hydro::TimeSeries samples_;
  hydro::Sample last_;
  std::size_t with_horizon_ = 0;
  double least_w_ = infinity;
  double restless_w_ = 0;
  double requested_w_ = 0;
  double series_end_ = missing;
  int restless_steps_ = 0;
};

}  // namespace

std::optional<Solution> run_characteristic(TrialRunner& runner, const characteristic::RayData& data,
                                           const Resolution& resolution, const Request& request) {
  characteristic::Evolution ray(data, {resolution.ray_step, resolution.negligible, request.behind});
  SeriesObserver series(runner.settings().until_w, request);
  characteristic::History history;
  const auto fail = [&](End end) {
    runner.add(end, series.last(), ray.work());
    return std::nullopt;
  };
  for (;; ray.step()) {
    if (runner.poll()) runner.poll()();
    for (const auto& observer : request.observers) observer(ray);
    series.see(ray);
    history.record(ray);
    if (series.is_lost() || !(ray.depth() > 0)) return fail(End::resolution);
    if (series.is_past_end(resolution.run_on_w)) break;
    if (runner.work() + ray.work() >= runner.settings().max_work) return fail(End::work);
  }
  const std::vector<double> event_horizon = history.trace_back(apparent_horizon(ray));
  if (std::isnan(event_horizon.front())) return fail(End::resolution);
  Solution solution = series.solution(event_horizon);
  runner.add(End::goal, solution.samples.back(), ray.work());
  return solution;
}

}  // namespace adsweep::tuning
