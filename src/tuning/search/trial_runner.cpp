#include "tuning/search/trial_runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/rays.hpp"

namespace adsweep::tuning {
namespace {

/// Take the ingoing ray from the boundary at w, the outgoing ray through its apparent horizon, and
/// the outgoing ray that reaches the boundary at w. In a fluid, the event horizon divides the
/// distance between their origins in the universal ratio horizon_offset/w^2 : 1. Measured, the
/// constant is 3.4e-4 to 3.7e-4 for w > 0.85, at high and low entropy alike.
constexpr double horizon_offset = 3.6e-4;
/// Before this w, infalling matter may still move the horizon by `unsettled_share` of the bracket.
/// Before half of it, the laws of a fluid say nothing.
constexpr double fluid_w = 0.6;
constexpr double unsettled_share = 0.1;

/// w at tau, from the nearest earlier sample whose two readings agree; 0 if there is none.
double reliable_w(const Run& run, double tau) {
  for (auto sample = run.samples.rbegin(); sample != run.samples.rend(); ++sample) {
    if (sample->tau <= tau && readings_agree(*sample) && sample->tau > 0) {
      return sample->w * std::cbrt(square(tau / sample->tau));
    }
  }
  return 0;
}

}  // namespace

Bracket bracket_horizon(const Run& run) {
  using namespace horizon;
  const Spacetime& spacetime = run.spacetime;
  const double t = spacetime.times().back();
  Bracket bracket;
  bracket.outside = origin_of_outgoing_ray(spacetime, t, 0);
  const double r = apparent_horizon(spacetime, spacetime.slices() - 1).outer;
  const double inside = std::isnan(r) ? missing : origin_of_outgoing_ray(spacetime, t, r);
  if (!(inside > bracket.outside)) return bracket;
  bracket.inside = inside;

  // The two rays bound the horizon whatever the state does later.
  const double width = inside - bracket.outside;
  bracket.event_horizon = {inside, width};
  if (const double left = departure_time(spacetime, t, r); !std::isnan(left)) {
    const double w =
        reliable_w(run, interpolate(spacetime.times(), spacetime.proper_times(), left));
    if (w > fluid_w / 2) {
      const double offset = std::min(width, (inside - origin_of_outgoing_ray(spacetime, left, 0)) *
                                                horizon_offset / square(w));
      bracket.event_horizon = {inside - offset,
                               std::max(offset / 2, w < fluid_w ? unsettled_share * width : 0)};
    }
  }
  return bracket;
}

double first_crossing_origin(const horizon::Spacetime& spacetime) {
  const auto crossing = horizon::cross_horizon(spacetime, 0);
  return crossing ? horizon::origin_of_outgoing_ray(spacetime, crossing->t, crossing->r) : missing;
}

TrialRunner::TrialRunner(const Settings& settings, Poll poll)
    : settings_(settings), poll_(std::move(poll)) {
  for (const SettingInfo& info : setting_infos) check_setting(info, settings.*info.member);
}

double TrialRunner::work() const {
  double sum = 0;
  for (const Trial& trial : trials_) sum += trial.work;
  return sum;
}

void TrialRunner::exhaust(std::string_view key, double value) {
  if (!exhausted_.empty()) return;
  exhausted_ = fmt::format(
      "going on would pass the budget {} = {:g}; raise it, or loosen the tolerance", key, value);
}

bool TrialRunner::admits(int points) {
  if (points > settings_.max_points) exhaust("max_points", settings_.max_points);
  if (static_cast<double>(trials_.size()) >= settings_.max_trials)
    exhaust("max_trials", settings_.max_trials);
  return exhausted_.empty();
}

std::optional<AdmTrial> TrialRunner::run(const char* stage, const profile::Profile& profile,
                                         const adm::Setup& setup, Goal goal,
                                         const SliceTest& is_done) {
  if (!admits(setup.intervals + 1)) return std::nullopt;
  goal.work = settings_.max_work - work();
  Run run = run_evolution(profile, setup, goal, poll_, is_done);
  const Bracket bracket = bracket_horizon(run);
  trials_.push_back({stage, setup.u0, setup.intervals + 1, setup.crowding,
                     std::string(name_of(run.end)), run.samples.back().tau, run.samples.back().w,
                     bracket.inside, run.work});
  if (run.end == End::work) {
    exhaust("max_work", settings_.max_work);
    return std::nullopt;
  }
  return AdmTrial{std::move(run), bracket, static_cast<int>(trials_.size()) - 1};
}

std::optional<CharacteristicRun> TrialRunner::run(const characteristic::RayData& data,
                                                  const Resolution& resolution,
                                                  const Request& request) {
  const auto points = static_cast<int>(data.g.size());
  if (!admits(points)) return std::nullopt;
  Trial& trial = trials_.emplace_back();
  trial.stage = "continue";
  trial.points = points;
  return carry_on(data, resolution, request);
}

std::optional<CharacteristicRun> TrialRunner::carry_on(const characteristic::RayData& data,
                                                       const Resolution& resolution,
                                                       const Request& request) {
  CharacteristicRun run =
      run_characteristic(data, resolution, request,
                         {.w = settings_.until_w, .work = settings_.max_work - work()}, poll_);
  Trial& trial = trials_.back();
  trial.end = name_of(run.end);
  trial.tau_end = run.samples.back().tau;
  trial.w_end = run.samples.back().w;
  trial.work += run.work;
  if (run.end == End::goal) return run;
  if (run.end == End::work) exhaust("max_work", settings_.max_work);
  return std::nullopt;
}

std::vector<HorizonPoint> sketch_horizon(const AdmTrial& trial) {
  const horizon::Spacetime& spacetime = trial.run.spacetime;
  std::vector<HorizonPoint> points;
  const auto depth = [&](double r) { return std::isnan(r) ? missing : spacetime.depth(r); };
  for (int slice = spacetime.slices() - 1; slice >= 0;
       slice -= 1 + spacetime.slices() * 2 / drawn_points) {
    const auto [outer, inner] = horizon::apparent_horizon(spacetime, slice);
    if (std::isnan(outer)) break;
    points.push_back({trial.index, spacetime.times()[slice], depth(outer), depth(inner)});
  }
  std::reverse(points.begin(), points.end());
  return points;
}

}  // namespace adsweep::tuning
