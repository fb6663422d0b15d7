#include "adsweep/sweep/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_map>

#include "adsweep/base/hash.hpp"
#include "family_reader.hpp"
#include "identity.hpp"

namespace adsweep::sweep {
namespace {

constexpr int computed_digits = 14;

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
  constexpr int digits = 9;
  const auto share = [&](std::string_view suffix) {  // uniform in [0, 1)
    const std::uint64_t bits = hash(fmt::format("{}#{}{}", name, sample, suffix), seed);
    return std::ldexp(static_cast<long double>(bits), -64);
  };
  if (parameter.kind == Parameter::Kind::normal) {
    // Box and Muller: sqrt(-2 ln p) cos(2 pi q) is normal if p and q are uniform.
    const long double deviate = std::sqrt(-2 * std::log(1 - share(""))) *
                                std::cos(2 * std::numbers::pi_v<long double> * share("#angle"));
    return round_to(parameter.values[0] + parameter.values[1] * deviate, digits);
  }
  const double value = round_to(between(parameter, share("")), digits);
  return std::clamp(value, parameter.values[0], parameter.values[1]);
}

/// The value of a list or a range at the position `index`, modulo the number of its values.
double pick(const Parameter& parameter, std::size_t index) {
  if (parameter.kind == Parameter::Kind::companion) {
    return parameter.values[index % parameter.values.size()];
  }
  index %= parameter.count;
  if (parameter.kind == Parameter::Kind::list || index == 0) return parameter.values[index];
  if (index + 1 == parameter.count) return parameter.values[1];
  return round_to(between(parameter, static_cast<long double>(index) / (parameter.count - 1)),
                  computed_digits);
}

double value_of(const profile::Formula& formula, const std::vector<double>& parameters) {
  const long double value = constant_value(formula, parameters);
  return formula.postfix.size() == 1 ? static_cast<double>(value)
                                     : round_to(value, computed_digits);
}

void check_family(const Family& family) {
  const auto has_its_values = [](const Parameter& parameter) {
    if (parameter.kind == Parameter::Kind::list) return parameter.values.size() == parameter.count;
    if (parameter.kind == Parameter::Kind::companion) return !parameter.values.empty();
    return parameter.values.size() == 2;
  };
  if (!family.profile.formula ||
      family.profile.formula->parameters.size() != family.parameters.size() ||
      !std::ranges::all_of(family.parameters, has_its_values)) {
    throw InputError("a family needs a formula, and values for each of its parameters");
  }
  if (family.size() > most_tasks) {
    throw InputError(fmt::format("a family has at most {} members", most_tasks));
  }
}

}  // namespace

std::vector<double> values_of(const Parameter& parameter) {
  std::vector<double> values(parameter.count);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = pick(parameter, i);
  return values;
}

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
                                   : pick(parameter, index);
    index /= parameter.count;
  }
  if (tau0) definition.tau0 = value_of(*tau0, definition.parameters);
  if (eps0) definition.eps0 = value_of(*eps0, definition.parameters);
  return definition;
}

Sweep::Sweep(std::string name, std::vector<Family> families,
             std::vector<std::optional<adm::Lapse>> lapses, std::vector<tuning::Guess> guesses,
             tuning::Settings settings, std::vector<probes::Request> probes)
    : name_(std::move(name)),
      families_(std::move(families)),
      lapses_(std::move(lapses)),
      guesses_(std::move(guesses)),
      settings_(settings),
      probes_(std::move(probes)),
      ends_{0} {
  if (lapses_.empty() || guesses_.empty()) throw InputError("a sweep needs a lapse and a guess");
  probes::check(probes_);
  for (const Family& family : families_) {
    check_family(family);
    ends_.push_back(ends_.back() + static_cast<std::size_t>(family.size()) *
                                       family.variants(lapses_.size(), guesses_.size()));
  }
}

const Family& Sweep::family_of(std::size_t index) const {
  return families_.at(std::upper_bound(ends_.begin(), ends_.end(), index) - ends_.begin() - 1);
}

std::size_t Sweep::variant_of(std::size_t index) const {
  const Family& family = family_of(index);
  return (index - ends_[&family - families_.data()]) %
         family.variants(lapses_.size(), guesses_.size());
}

Task Sweep::task(std::size_t index) const {
  const Family& family = family_of(index);
  index -= ends_[&family - families_.data()];
  if (family.profile.kind == profile::Kind::b) {
    return {family.name, family.member(index), {}, {}, settings_, probes_};
  }
  const std::size_t choice = index / guesses_.size();
  return {family.name,
          family.member(choice / lapses_.size()),
          lapses_[choice % lapses_.size()],
          guesses_[index % guesses_.size()],
          settings_,
          probes_};
}

std::vector<TaskId> Sweep::ids() const {
  std::vector<TaskId> ids;
  ids.reserve(size());
  std::unordered_map<TaskId, std::uint64_t> seen(size());
  const std::string probes = identity_of(probes_);
  for (std::size_t f = 0; f < families_.size(); ++f) {
    const std::string formula = profile::to_string(families_[f].profile);
    for (std::size_t index = ends_[f]; index < ends_[f + 1]; ++index) {
      const TaskId id = identify(task(index), formula, probes);
      const std::uint64_t repeats = seen[id]++;
      ids.push_back(repeats == 0 ? id : hash(to_string(id), repeats));
    }
  }
  return ids;
}

}  // namespace adsweep::sweep
