#pragma once

#include <optional>

#include "tuning/search/readings.hpp"

namespace adsweep::tuning {

/// ADM runs end at the singularity by themselves; this w only bounds one that does not.
inline constexpr double longest_adm_w = 1.5;

struct AdmTrial : Run {
  Bracket bracket;
  int index;  ///< in the list of trials
};

/// Lists the evolutions of one task, and keeps them within its budgets. Once a budget has run out
/// it admits nothing more, so that a budget only ever ends a task early.
class TrialRunner {
 public:
  /// Throws InputError if a setting is out of its bounds.
  TrialRunner(const Settings& settings, Poll poll);

  /// Begins a trial, if the budgets admit it.
  bool open(const Trial& trial);
  /// Adds an evolution to the last trial. A hand-over makes one trial of two.
  void add(End end, const hydro::Sample& last, double work);
  /// Both, for an ADM run. The stage is one of those of Trial.
  std::optional<AdmTrial> run(const char* stage, const profile::Profile& profile,
                              const adm::Setup& setup, Goal goal, const SliceTest& is_done = {});
  /// Sets the last trial's next_u0.
  void note_horizon(double u0) { trials_.back().next_u0 = u0; }

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const Poll& poll() const { return poll_; }
  [[nodiscard]] const std::vector<Trial>& trials() const { return trials_; }
  [[nodiscard]] double work() const { return work_; }
  /// Which budget ran out; empty if none did.
  [[nodiscard]] const std::string& exhausted() const { return exhausted_; }

 private:
  void exhaust(std::string_view key, double value);

  Settings settings_;
  Poll poll_;
  std::vector<Trial> trials_;
  double work_ = 0;
  std::string exhausted_;
};

}  // namespace adsweep::tuning
