#include "value_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "adsweep/base/text.hpp"
#include "adsweep/tuning/settings.hpp"

namespace adsweep::sweep {

void ValueReader::fail(const Value& value, const std::string& cause) const {
  throw document_->error_at(value.offset, cause);
}

void ValueReader::fail_at_key(const Value& member, const std::string& cause) const {
  throw document_->error_at(member.key_offset, cause);
}

std::string ValueReader::place(const Value& value) const { return document_->place(value.offset); }

void ValueReader::expect_keys(const Value& object, std::string_view what,
                              const std::vector<std::string>& known) const {
  if (object.type != Value::Type::object)
    fail(object, fmt::format("{} must be an object, {{...}}", what));
  for (const Value& member : object.items) {
    if (std::find(known.begin(), known.end(), member.key) != known.end()) continue;
    const bool is_setting = std::any_of(tuning::setting_infos.begin(), tuning::setting_infos.end(),
                                        [&](const auto& info) { return info.key == member.key; });
    const std::string hint =
        is_setting ? " It belongs in the sweep's \"settings\"" : suggestion(member.key, known);
    fail_at_key(member, fmt::format("unknown key '{}' in {}.{}", printable(member.key), what,
                                    hint.empty() ? " The keys are " + join(known, ", ") : hint));
  }
}

const Value& ValueReader::required(const Value& object, std::string_view key) const {
  const Value* value = object.find(key);
  if (value == nullptr) fail(object, fmt::format("the key '{}' is missing", key));
  return *value;
}

std::span<const Value> ValueReader::items(const Value& value) const {
  if (value.type != Value::Type::array) return {&value, 1};
  if (value.items.empty()) fail(value, fmt::format("'{}' is an empty list", printable(value.key)));
  return value.items;
}

std::string ValueReader::text(const Value& value) const {
  if (value.type != Value::Type::string && value.type != Value::Type::number) {
    fail(value, "text or a number should stand here");
  }
  return trim(value.text);
}

std::string ValueReader::name(const Value& value) const {
  std::string name = text(value);
  if (decode_utf8(name).size() > longest_name || name.find('\0') != std::string::npos) {
    fail(value, fmt::format("a name has at most {} characters, none of them zero", longest_name));
  }
  return name;
}

double ValueReader::number(const Value& value) const {
  const auto number = parse_number(value.text);
  if (number) return *number;
  fail(value,
       value.type == Value::Type::string
           ? fmt::format("'{}' is not a number; write it as in 0.5 or 1e-4", printable(value.text))
           : "a number should stand here");
}

std::size_t ValueReader::whole(const Value& value, double least, double most) const {
  const double n = number(value);
  if (n < least || n > most || n != std::floor(n)) {
    fail(value, fmt::format("'{}' must be a whole number, at least {:.0f}; the limit is {:.0f}",
                            value.key, least, most));
  }
  return static_cast<std::size_t>(n);
}

}  // namespace adsweep::sweep
