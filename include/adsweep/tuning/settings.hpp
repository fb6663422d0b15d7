#pragma once

#include <array>
#include <functional>
#include <string_view>

namespace adsweep::tuning {

struct Settings {
  double tolerance = 1e-4;
  double stretch = 0;  ///< see adm::Setup
  // A budget only ends a task early, so a row that is ok holds under any budget.
  double max_points = 3073;
  double max_trials = 60;
  double max_work = 2e9;
  double until_w = 0;  ///< the series goes at least this far
  double first_level = 0;

  bool operator==(const Settings&) const = default;
};

/// Each setting, declared once for sweep files, flags, the schema and stored results.
struct SettingInfo {
  std::string_view key;
  double Settings::*member;
  double least, most;
  bool whole;
  bool budget;
  std::string_view help;
};

inline constexpr std::array<SettingInfo, 7> setting_infos{{
    {"tolerance", &Settings::tolerance, 1e-10, 0.1, false, false,
     "The relative error that each column must reach for a row to be ok"},
    {"stretch", &Settings::stretch, -100, 100, false, false,
     "The paper's C: evolve in the coordinate u/(1 - C u), as a cross-check"},
    {"max_points", &Settings::max_points, 17, 65537, true, true,
     "The most grid points of an evolution"},
    {"max_trials", &Settings::max_trials, 1, 1000, true, true, "The most evolutions of a task"},
    {"max_work", &Settings::max_work, 1, 1e15, false, true,
     "The most work of a task, in grid points times evaluations of the equations"},
    {"until_w", &Settings::until_w, 0, 100, false, false,
     "The series goes at least as far as this w = tau T"},
    {"first_level", &Settings::first_level, 0, 8, false, false,
     "The level at which refinement starts; 2.5 repeats no run of the default, as a cross-check"},
}};

/// Throws InputError, naming the setting, unless the value is within its bounds.
void check_setting(const SettingInfo& info, double value);

/// Called between steps. It may throw to abandon the task.
using Poll = std::function<void()>;

}  // namespace adsweep::tuning
