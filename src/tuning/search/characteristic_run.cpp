#include "tuning/search/characteristic_run.hpp"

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
/// than half a period of the transient.
constexpr double calm_f = 1e-5;
constexpr double calm_w = 0.25;
/// The horizons are read a little further, since the other run of a pair may want a longer series.
constexpr double spare_w = 0.3;
/// At late times the spare is this share of w instead, which is two steps of the series' grid.
constexpr double spare_share = 0.01;
/// The run goes on by this much after the series ends. Light that is followed back from its last
/// apparent horizon is then within 1e-12 of the event horizon, and s_f is free of the transient.
constexpr double run_on_w = 2.4;
/// An edge outside the event horizon runs out to the boundary. No horizon shrinks rho this much.
constexpr double escaped_share = 0.03;
/// A run that has not calmed down after this many steps has lost its solution.
constexpr std::size_t most_restless_steps = 50'000;

/// The w that the series must reach, as far as the samples so far can tell.
class SeriesGoal {
 public:
  explicit SeriesGoal(double until_w) : until_w_(std::max(until_w, least_final_w)) {}

  void see(const hydro::Sample& sample) {
    const double w = std::fmax(sample.w, 0.0);
    least_w_ = std::min(least_w_, w);
    calm_ =
        w > hydro::settling_w && std::abs(sample.f - hydro::f_of_w(w, hydro::best_order)) < calm_f;
    if (!calm_) restless_w_ = w;
  }
  [[nodiscard]] bool is_calm() const { return calm_; }
  [[nodiscard]] double w() const {
    return std::max({until_w_, restless_w_ + calm_w, least_w_ + hydro::settling_w});
  }

 private:
  double until_w_;
  double least_w_ = infinity;
  double restless_w_ = 0;
  bool calm_ = false;
};

}  // namespace

CharacteristicRun run_characteristic(const characteristic::RayData& data,
                                     const characteristic::Resolution& resolution, double until_w,
                                     double most_work, const Poll& poll) {
  using namespace characteristic;
  Evolution evolution(data, resolution);
  History history;
  SeriesGoal goal(until_w);
  CharacteristicRun run;
  const auto finish = [&](End end) {
    run.end = end;
    run.work = evolution.work();
    return std::move(run);
  };
  std::size_t observed = 0;  // the samples that have the horizon's columns
  double series_end = missing;
  for (std::size_t restless = 0;; evolution.step()) {
    if (poll) poll();
    history.record(evolution);
    hydro::Sample sample = boundary_sample(evolution);
    goal.see(sample);
    if (!(sample.w > goal.w() + std::max(spare_w, spare_share * goal.w()))) {
      sample = Observer(evolution).sample();
      observed = run.samples.size() + 1;
    }
    run.samples.push_back(sample);
    if (!(sample.w >= goal.w())) series_end = missing;
    if (sample.w >= goal.w() && std::isnan(series_end)) series_end = sample.tau;
    if (sample.w >= goal.w() + run_on_w) break;
    if (evolution.work() >= most_work) return finish(End::work);
    if (evolution.depth() < escaped_share * data.depth) return finish(End::stalled);
    restless += goal.is_calm() ? 0 : 1;
    if (!std::isfinite(sample.p_t + evolution.depth()) || restless > most_restless_steps) {
      return finish(End::resolution);
    }
  }

  const std::vector<double> rho = history.trace_back(apparent_horizon(evolution));
  if (std::isnan(rho.front())) return finish(End::resolution);
  run.s_f = square(hydro::lambda(run.samples.back().tau, run.samples.back().w));
  run.event_horizon = rho.front();
  run.series_end = series_end;
  run.samples.resize(observed);
  for (std::size_t i = 0; i < observed; ++i)
    run.samples[i].s_eh = entropy_at(run.samples[i].tau, rho[i]);
  return finish(End::goal);
}

}  // namespace adsweep::tuning
