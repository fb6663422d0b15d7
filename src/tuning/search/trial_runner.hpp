#pragma once

#include <optional>

#include "adsweep/tuning/result.hpp"
#include "adsweep/tuning/run.hpp"
#include "tuning/search/characteristic_run.hpp"

namespace adsweep::tuning {

/// What one ADM run shows of the event horizon's place on the initial slice. It steers the search,
/// and its two bounds check the continuation; no error bar comes from it.
struct Bracket {
  /// The ray that reached the boundary last started here, so this lies outside the horizon.
  double outside = missing;
  /// The ray through the last apparent horizon started here, so this lies inside it.
  double inside = missing;
  /// `inside`, less the known distance between the two horizons.
  Estimate event_horizon;

  [[nodiscard]] bool found() const { return event_horizon.established(); }
};

Bracket bracket_horizon(const Run& run);

/// The ingoing ray from tau = 0 meets the apparent horizon on the outgoing ray that starts at this
/// u. A run for s_i needs a deeper cutoff than that. It is missing if the run does not show it.
double first_crossing_origin(const horizon::Spacetime& spacetime);

/// ADM runs end at the singularity by themselves; this w only bounds one that does not.
inline constexpr double longest_adm_w = 1.5;

struct AdmTrial {
  Run run;
  Bracket bracket;
  int index;  ///< in the list of trials
};

/// Runs the evolutions of one task, lists them, and keeps them within its budgets. Once a budget
/// has run out it runs nothing more, so that a budget only ever ends a task early.
class TrialRunner {
 public:
  /// Throws InputError if a setting is out of its bounds.
  TrialRunner(const Settings& settings, Poll poll);

  /// The stage is one of those of Trial.
  std::optional<AdmTrial> run(const char* stage, const profile::Profile& profile,
                              const adm::Setup& setup, Goal goal, const SliceTest& is_done = {});
  /// For a state given on a ray, this is a trial of its own. There is no run unless it reaches its
  /// goal.
  std::optional<CharacteristicRun> run(const characteristic::RayData& data,
                                       const Resolution& resolution, const Request& request);
  /// After a hand-over, it completes the last trial.
  std::optional<CharacteristicRun> carry_on(const characteristic::RayData& data,
                                            const Resolution& resolution, const Request& request);
  /// Notes in the last trial where its continuation put the event horizon.
  void note_horizon(double u0) { trials_.back().next_u0 = u0; }

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const std::vector<Trial>& trials() const { return trials_; }
  [[nodiscard]] double work() const;
  /// Which budget ran out; empty if none did.
  [[nodiscard]] const std::string& exhausted() const { return exhausted_; }

 private:
  bool admits(int points);
  void exhaust(std::string_view key, double value);

  Settings settings_;
  Poll poll_;
  std::vector<Trial> trials_;
  std::string exhausted_;
};

/// A curve that is kept only for plots has about this many points.
inline constexpr int drawn_points = 96;

/// The apparent horizon of a trial on a few of its slices, for plots.
std::vector<HorizonPoint> sketch_horizon(const AdmTrial& trial);

}  // namespace adsweep::tuning
