#include "adsweep/store/record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/base/version.hpp"
#include "adsweep/spectral/simd.hpp"

namespace adsweep::store {

Record make_record(sweep::TaskId id, const sweep::Task& task, tuning::Result result) {
  Record record{id,
                task.name,
                profile::to_string(task.profile),
                {},
                task.lapse,
                task.guess,
                task.settings,
                {std::string(version()), std::string(commit()), spectral::instruction_set()},
                std::move(result),
                task.profile.formula->warning,
                task.profile.tau0,
                task.profile.eps0};
  for (std::size_t i = 0; i < task.profile.parameters.size(); ++i) {
    record.parameters.emplace_back(task.profile.formula->parameters[i], task.profile.parameters[i]);
  }
  return record;
}

std::string label(const Record& record) {
  constexpr std::size_t most_parameters = 6;  // at some 14 characters each, they fill a line
  if (record.parameters.size() <= most_parameters) return full_label(record);
  return fmt::format("{}[id={}]", record.name, sweep::to_string(record.id));
}

std::string full_label(const Record& record) {
  std::vector<std::string> parts;
  parts.reserve(record.parameters.size() + 2);
  for (const auto& [name, value] : record.parameters)
    parts.push_back(fmt::format("{}={}", name, value));
  if (record.lapse) parts.push_back("lapse=" + sweep::to_string(record.lapse));
  if (record.guess.kind != tuning::Guess::Kind::automatic) {
    parts.push_back("u0=" + sweep::to_string(record.guess));
  }
  return parts.empty() ? record.name : fmt::format("{}[{}]", record.name, join(parts, ","));
}

bool fits_label(const Record& record, std::string_view text) {
  if (!text.starts_with(record.name + "[") || !text.ends_with(']')) return false;
  text.remove_prefix(record.name.size() + 1);
  while (!text.empty()) {
    const std::string_view part = text.substr(0, text.find_first_of(",]"));
    text.remove_prefix(part.size() + 1);
    const std::string key = trim(part.substr(0, part.find('=')));
    const std::string value = trim(part.substr(part.find('=') + 1));
    const bool fits =
        (key == "id" && value == sweep::to_string(record.id)) ||
        (key == "lapse" && value == sweep::to_string(record.lapse)) ||
        (key == "u0" && value == sweep::to_string(record.guess)) ||
        std::any_of(record.parameters.begin(), record.parameters.end(), [&](const auto& own) {
          return own.first == key && is_as_shown(parse_number(value).value_or(missing), own.second);
        });
    if (!fits) return false;
  }
  return true;
}

bool is_as_shown(double typed, double exact) {
  return std::abs(typed - exact) <= 5e-9 * std::abs(exact);
}

bool lacks_cross_check(const Record& record) {
  const std::string& version = record.provenance.version;
  const tuning::Row& row = record.result.row;
  return std::isnan(row.checked_until_tau) && std::isnan(record.tau0) &&
         std::isfinite(row.w_th.value) && !version.starts_with("1.0.") &&
         !version.starts_with("1.1.");
}

VanishedFile::VanishedFile(const std::string& file)
    : DamagedFile(printable(file) + " has vanished") {}

NewerFormat::NewerFormat(const std::string& file, long long version)
    : SystemError(fmt::format("{} has format version {}, which is newer than the version {} that "
                              "this adsweep reads; use a newer adsweep",
                              printable(file), version, format_version)) {}

}  // namespace adsweep::store
