#include "adsweep/store/record.hpp"

#include <fmt/core.h>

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
                std::move(result)};
  for (std::size_t i = 0; i < task.profile.parameters.size(); ++i) {
    record.parameters.emplace_back(task.profile.formula->parameters[i], task.profile.parameters[i]);
  }
  return record;
}

std::string label(const Record& record) {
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

NewerFormat::NewerFormat(const std::string& file, long long version)
    : SystemError(fmt::format("{} has format version {}, which is newer than the version {} that "
                              "this adsweep reads; use a newer adsweep",
                              printable(file), version, format_version)) {}

}  // namespace adsweep::store
