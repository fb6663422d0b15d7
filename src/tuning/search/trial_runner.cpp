#include "tuning/search/trial_runner.hpp"

#include <fmt/format.h>

namespace adsweep::tuning {

TrialRunner::TrialRunner(const Settings& settings, Poll poll)
    : settings_(settings), poll_(std::move(poll)) {
  for (const SettingInfo& info : setting_infos) check_setting(info, settings.*info.member);
}

void TrialRunner::exhaust(std::string_view key, double value) {
  if (!exhausted_.empty()) return;
  exhausted_ = fmt::format(
      "going on would pass the budget {} = {:g}; raise it, or loosen the tolerance", key, value);
}

bool TrialRunner::open(const Trial& trial) {
  if (trial.points > settings_.max_points) exhaust("max_points", settings_.max_points);
  if (static_cast<double>(trials_.size()) >= settings_.max_trials)
    exhaust("max_trials", settings_.max_trials);
  if (exhausted_.empty()) trials_.push_back(trial);
  return exhausted_.empty();
}

void TrialRunner::add(End end, const hydro::Sample& last, double work) {
  Trial& trial = trials_.back();
  trial.end = name_of(end);
  trial.tau_end = last.tau;
  trial.w_end = last.w;
  trial.work += work;
  work_ += work;
  if (end == End::work) exhaust("max_work", settings_.max_work);
}

std::optional<AdmTrial> TrialRunner::run(const char* stage, const profile::Profile& profile,
                                         const adm::Setup& setup, Goal goal,
                                         const SliceTest& is_done) {
  if (!open({stage, setup.u0, setup.intervals + 1, setup.crowding, ""})) return std::nullopt;
  goal.work = settings_.max_work - work_;
  Run run = run_evolution(profile, setup, goal, poll_, is_done);
  const Bracket bracket = bracket_horizon(run);
  add(run.end, run.samples.back(), run.work);
  note_horizon(bracket.inside);
  if (run.end == End::work) return std::nullopt;
  return AdmTrial{std::move(run), bracket, static_cast<int>(trials_.size()) - 1};
}

}  // namespace adsweep::tuning
