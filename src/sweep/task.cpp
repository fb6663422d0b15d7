#include "adsweep/sweep/task.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "adsweep/base/hash.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "adsweep/tuning/probe.hpp"
#include "identity.hpp"

namespace adsweep::sweep {
namespace {
constexpr std::string_view relative_suffix = "*u0_fg";

/// A row that is ok is never computed again. So it is not ok while a larger budget would help its
/// probes.
void add_probes(tuning::Result& result, tuning::Probed probed) {
  using enum tuning::Cause;
  result.probes = std::move(probed.points);
  result.surfaces = std::move(probed.surfaces);
  const tuning::Cause cause = probed.accuracy.cause;
  if (result.row.cause == none && (cause == budget || cause == budget_short)) {
    result.row.cause = budget_short;
    result.row.message = "for the probes, " + probed.accuracy.message;
  }
}

}  // namespace

std::string to_string(TaskId id) { return fmt::format("{:016x}", id); }

std::optional<TaskId> parse_id(std::string_view text) {
  TaskId id = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), id, 16);
  if (text.size() != 16 || end != text.end() || error != std::errc()) return std::nullopt;
  return id;
}

std::string identity_of(const std::vector<probes::Request>& requests) {
  std::string text;
  for (const auto& [kind, lengths, times] : requests) {
    text += fmt::format("{}:{}:{};", info_of(kind).name, fmt::join(lengths, ","),
                        fmt::join(times, ","));
  }
  return text.empty() ? "" : "|probes=" + to_string(hash(text));
}

// Stored results are found by this text's hash, so it must never change for an existing task. A
// later setting may enter it only when it is not at its default.
TaskId identify(const Task& task, const std::string& formula, const std::string& probes) {
  std::vector<std::string> values;
  for (std::size_t i = 0; i < task.profile.parameters.size(); ++i) {
    values.push_back(fmt::format("{}={}", task.profile.formula->parameters[i],
                                 task.profile.parameters[i] + 0.0));
  }
  std::sort(values.begin(), values.end());
  std::string text = fmt::format("{}|{}|lapse={}|guess={}|tolerance={}|stretch={}", formula,
                                 join(values, ","), to_string(task.lapse), to_string(task.guess),
                                 task.settings.tolerance, task.settings.stretch + 0.0);
  if (task.settings.until_w > 0) text += fmt::format("|until_w={}", task.settings.until_w);
  if (task.settings.first_level > 0) {
    text += fmt::format("|first_level={}", task.settings.first_level);
  }
  if (task.profile.kind == profile::Kind::b) {
    text += fmt::format("|tau0={}|eps0={}", task.profile.tau0, task.profile.eps0);
  }
  if (task.profile.input_error > 0)
    text += fmt::format("|input_error={}", task.profile.input_error);
  return hash(text + probes);
}

TaskId identify(const Task& task) {
  return identify(task, profile::to_string(task.profile), identity_of(task.probes));
}

std::string to_string(std::optional<adm::Lapse> lapse) {
  return lapse ? std::to_string(static_cast<int>(*lapse)) : "auto";
}

std::string to_string(const tuning::Guess& guess) {
  using enum tuning::Guess::Kind;
  if (guess.kind == automatic) return "auto";
  return fmt::format("{}{}", guess.value, guess.kind == absolute ? "" : relative_suffix);
}

std::optional<adm::Lapse> parse_lapse(std::string_view text) {
  if (lowercase(trim(text)) == "auto") return std::nullopt;
  const double number = parse_number(text).value_or(0);
  if (number != 1 && number != 2 && number != 3 && number != 4) {
    throw InputError(fmt::format("a lapse is \"auto\" or 1 to 4, not '{}'", printable(text)));
  }
  return static_cast<adm::Lapse>(static_cast<int>(number));
}

tuning::Guess parse_guess(std::string_view text) {
  using enum tuning::Guess::Kind;
  std::string plain = lowercase(trim(text));
  if (plain == "auto") return {};
  const bool relative = plain.ends_with(relative_suffix);
  if (relative) plain.resize(plain.size() - relative_suffix.size());
  const double value = parse_number(plain).value_or(0);
  if (!(value > 0)) {
    throw InputError(
        fmt::format("a guess for u0 is \"auto\" or a positive number, not '{}'", printable(text)));
  }
  return {relative ? times_u0_fg : absolute, value};
}

double predict_cost(const Task& task) {
  if (task.profile.kind == profile::Kind::b) return 1;  // it has no cutoff to search for
  // The number of grid points grows as sqrt(u0), and the cost as the square of that number. So the
  // cost is linear in u0.
  const double u0_fg = profile::rough_u0_fg(task.profile);
  const double cost = 1 + (std::isnan(u0_fg) ? 0 : 2.5 * std::min(u0_fg, 200.0));
  return tuning::resolve(task.lapse) == adm::Lapse::fourth ? cost : 20 * cost;
}

tuning::Result perform(const Task& task, const tuning::Poll& poll) {
  const tuning::Options options{task.lapse, task.guess, task.settings, poll};
  const auto compute = [&](const auto& state) {
    tuning::Result result = tuning::tune(state, options);
    if (!task.probes.empty()) add_probes(result, tuning::probe(state, task.probes, options));
    return result;
  };
  try {
    return task.profile.kind == profile::Kind::b ? compute(profile::RayState(task.profile, poll))
                                                 : compute(profile::Profile(task.profile, 0, poll));
  } catch (const profile::FormulaError& error) {
    tuning::Result result;
    result.row.cause = tuning::Cause::inadmissible;
    result.row.message = error.cause() + "; narrow the range of the parameters";
    result.probes = probes::points_of(task.probes);
    return result;
  }
}

}  // namespace adsweep::sweep
