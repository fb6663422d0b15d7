#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "adsweep/tuning/tune.hpp"

namespace adsweep::sweep {

using TaskId = std::uint64_t;

/// Sixteen hexadecimal digits.
std::string to_string(TaskId id);
std::optional<TaskId> parse_id(std::string_view text);

struct Task {
  std::string name;
  profile::Definition profile;
  std::optional<adm::Lapse> lapse{};
  tuning::Guess guess{};
  tuning::Settings settings{};
  std::vector<probes::Request> probes{};
};

/// A hash of all that decides the task's result: the formula as read, the parameters, tau0 and
/// eps0, the lapse, the guess, the probes, and the settings other than budgets. The name and the
/// notation play no part, but the order of operations does: x^2/2 and 0.5*x^2 differ.
TaskId identify(const Task& task);

/// "auto" or "1" to "4".
std::string to_string(std::optional<adm::Lapse> lapse);
/// "auto", "0.25" or "1.2*u0_fg".
std::string to_string(const tuning::Guess& guess);

/// These read what the two functions above write. They throw InputError.
std::optional<adm::Lapse> parse_lapse(std::string_view text);
tuning::Guess parse_guess(std::string_view text);

/// A rough prediction of the task's work, in units of the cheapest tasks. It serves to order the
/// tasks and to estimate the time that a run still needs.
double predict_cost(const Task& task);

/// Tunes the task, and computes its probes. A profile that is not admissible gives an invalid row.
tuning::Result perform(const Task& task, const tuning::Poll& poll = {});

}  // namespace adsweep::sweep
