#include "tuning/search/trial_runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/horizon/apparent_horizon.hpp"

namespace adsweep::tuning {
namespace {

std::string name_of(Stage stage) {
  constexpr std::array names{"explore", "produce", "continue", "entropy", "evolve"};
  return names.at(static_cast<std::size_t>(stage));
}

}  // namespace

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

std::optional<AdmTrial> TrialRunner::run(Stage stage, const profile::Profile& profile,
                                         const adm::Setup& setup, Goal goal) {
  if (!admits(setup.intervals + 1)) return std::nullopt;
  goal.work = settings_.max_work - work();
  Run run = run_evolution(profile, setup, goal, poll_);
  const Bracket bracket = bracket_horizon(run);
  trials_.push_back({name_of(stage), setup.u0, setup.intervals + 1, setup.crowding,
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
  trial.stage = name_of(Stage::continuation);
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
