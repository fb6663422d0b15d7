#include "adsweep/sweep/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_map>

#include "adsweep/base/hash.hpp"
#include "identity.hpp"

namespace adsweep::sweep {
namespace {

/// Decimal rounding hides the last bits of exp and log, which differ between C libraries, and makes
/// 0.3 of a range the same task as 0.3 of a list.
double round_to(long double value, int digits) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.begin(), text.end(), static_cast<double>(value),
                                     std::chars_format::scientific, digits - 1);
  double rounded = 0;
  std::from_chars(text.begin(), written.ptr, rounded);
  return rounded;
}

/// The value at the share `at` of the way between the parameter's two ends.
long double between(const Parameter& parameter, long double at) {
  const long double from = parameter.values[0];
  const long double to = parameter.values[1];
  if (parameter.kind == Parameter::Kind::log_range ||
      parameter.kind == Parameter::Kind::log_uniform) {
    return from * std::pow(to / from, at);
  }
  const long double value = from + (to - from) * at;
  return std::abs(value) < 1e-15L * std::abs(to - from) ? 0 : value;
}

/// A draw depends on the seed, the parameter's name and the sample's number, and on nothing else.
double draw(const Parameter& parameter, const std::string& name, std::uint64_t seed,
            std::size_t sample) {
  const std::uint64_t bits = hash(fmt::format("{}#{}", name, sample), seed);
  const double value =
      round_to(between(parameter, std::ldexp(static_cast<long double>(bits), -64)), 9);
  return std::clamp(value, parameter.values[0], parameter.values[1]);
}

double pick(const Parameter& parameter, std::size_t index) {
  if (parameter.kind == Parameter::Kind::list || index == 0) return parameter.values[index];
  if (index + 1 == parameter.count) return parameter.values[1];
  return round_to(between(parameter, static_cast<long double>(index) / (parameter.count - 1)), 14);
}

}  // namespace

double Family::size() const {
  auto size = static_cast<double>(samples);
  for (const Parameter& parameter : parameters) size *= static_cast<double>(parameter.count);
  return size;
}

profile::Definition Family::member(std::size_t index) const {
  profile::Definition definition = profile;
  definition.parameters.resize(parameters.size());
  const std::size_t sample = index % samples;
  index /= samples;
  for (std::size_t i = parameters.size(); i-- > 0;) {
    const Parameter& parameter = parameters[i];
    definition.parameters[i] = parameter.is_random()
                                   ? draw(parameter, profile.formula->parameters[i], seed, sample)
                                   : pick(parameter, index % parameter.count);
    index /= parameter.count;
  }
  return definition;
}

Sweep::Sweep(std::string name, std::vector<Family> families,
             std::vector<std::optional<adm::Lapse>> lapses, std::vector<tuning::Guess> guesses,
             tuning::Settings settings)
    : name_(std::move(name)),
      families_(std::move(families)),
      lapses_(std::move(lapses)),
      guesses_(std::move(guesses)),
      settings_(settings),
      ends_{0} {
  for (const Family& family : families_) {
    ends_.push_back(ends_.back() +
                    static_cast<std::size_t>(family.size()) * lapses_.size() * guesses_.size());
  }
}

const Family& Sweep::family_of(std::size_t index) const {
  return families_.at(std::upper_bound(ends_.begin(), ends_.end(), index) - ends_.begin() - 1);
}

Task Sweep::task(std::size_t index) const {
  const Family& family = family_of(index);
  index -= ends_[&family - families_.data()];
  const std::size_t choice = index / guesses_.size();
  return {family.name, family.member(choice / lapses_.size()), lapses_[choice % lapses_.size()],
          guesses_[index % guesses_.size()], settings_};
}

std::vector<TaskId> Sweep::ids() const {
  std::vector<TaskId> ids;
  ids.reserve(size());
  std::unordered_map<TaskId, std::uint64_t> seen(size());
  for (std::size_t f = 0; f < families_.size(); ++f) {
    const std::string formula = profile::to_string(families_[f].profile);
    for (std::size_t index = ends_[f]; index < ends_[f + 1]; ++index) {
      const TaskId id = identify(task(index), formula);
      const std::uint64_t repeats = seen[id]++;
      ids.push_back(repeats == 0 ? id : hash(to_string(id), repeats));
    }
  }
  return ids;
}

}  // namespace adsweep::sweep
