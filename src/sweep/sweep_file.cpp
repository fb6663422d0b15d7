#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "document.hpp"

namespace adsweep::sweep {
namespace {

using Type = Value::Type;

constexpr std::size_t longest_name = 200;
constexpr std::size_t most_parameters = 64;
/// Far enough to meet the powers that people write, and quick for a long list of profiles.
constexpr int checked_order = 12;

class Reader {
 public:
  explicit Reader(const Document& document) : document_(&document) {}

  SweepFile read() {
    const Value& root = document_->root();
    expect_keys(root, "a sweep",
                {"$schema", "name", "description", "profiles", "lapses", "u0_guesses", "settings"});
    const auto lapses = list_of(root, "lapses", [&](const Value& v) { return lapse(v); });
    const auto guesses = list_of(root, "u0_guesses", [&](const Value& v) { return guess(v); });
    std::vector<Family> families;
    double tasks = 0;
    for (const Value& entry : items(required(root, "profiles"))) {
      families.push_back(family(entry));
      tasks += families.back().size() * static_cast<double>(lapses.size() * guesses.size());
      if (tasks > most_tasks) {
        fail(entry, fmt::format("this brings the sweep to {:.0f} tasks; the limit is {}", tasks,
                                most_tasks));
      }
    }
    const Value* title = root.find("name");
    return {{title != nullptr ? name(*title) : "", std::move(families), lapses, guesses,
             settings(root.find("settings"))},
            std::move(notices_)};
  }

 private:
  [[noreturn]] void fail(const Value& value, const std::string& cause) const {
    throw document_->error_at(value.offset, cause);
  }

  /// Calls `read`, and puts the value's place into any error that it throws.
  auto located(const Value& value, const auto& read) const {
    try {
      return read();
    } catch (const InputError& error) {
      fail(value, error.what());
    }
  }

  void expect_keys(const Value& object, std::string_view what,
                   const std::vector<std::string>& known) const {
    if (object.type != Type::object)
      fail(object, fmt::format("{} must be an object, {{...}}", what));
    for (const Value& member : object.items) {
      if (std::find(known.begin(), known.end(), member.key) != known.end()) continue;
      const bool is_setting =
          std::any_of(tuning::setting_infos.begin(), tuning::setting_infos.end(),
                      [&](const auto& info) { return info.key == member.key; });
      const std::string hint =
          is_setting ? " It belongs in the sweep's \"settings\"" : suggestion(member.key, known);
      throw document_->error_at(
          member.key_offset,
          fmt::format("unknown key '{}' in {}.{}", printable(member.key), what,
                      hint.empty() ? " The keys are " + join(known, ", ") : hint));
    }
  }

  [[nodiscard]] const Value& required(const Value& object, std::string_view key) const {
    const Value* value = object.find(key);
    if (value == nullptr) fail(object, fmt::format("the key '{}' is missing", key));
    return *value;
  }

  /// A bare value is a list of one.
  [[nodiscard]] std::span<const Value> items(const Value& value) const {
    if (value.type != Type::array) return {&value, 1};
    if (value.items.empty())
      fail(value, fmt::format("'{}' is an empty list", printable(value.key)));
    return value.items;
  }

  template <class Read, class T = std::invoke_result_t<Read, const Value&>>
  [[nodiscard]] std::vector<T> list_of(const Value& object, std::string_view key,
                                       const Read& read) const {
    const Value* list = object.find(key);
    if (list == nullptr) return {T{}};
    std::vector<T> values;
    for (const Value& item : items(*list)) values.push_back(read(item));
    return values;
  }

  [[nodiscard]] std::string text(const Value& value) const {
    if (value.type != Type::string && value.type != Type::number) {
      fail(value, "text or a number should stand here");
    }
    return trim(value.text);
  }

  [[nodiscard]] std::string name(const Value& value) const {
    std::string name = text(value);
    if (decode_utf8(name).size() > longest_name || name.find('\0') != std::string::npos) {
      fail(value, fmt::format("a name has at most {} characters, none of them zero", longest_name));
    }
    return name;
  }

  [[nodiscard]] double number(const Value& value) const {
    const auto number = parse_number(value.text);
    if (number) return *number;
    fail(value, value.type == Type::string
                    ? fmt::format("'{}' is not a number; write it as in 0.5 or 1e-4",
                                  printable(value.text))
                    : "a number should stand here");
  }

  [[nodiscard]] std::size_t whole(const Value& value, double least, double most) const {
    const double n = number(value);
    if (n < least || n > most || n != std::floor(n)) {
      fail(value, fmt::format("'{}' must be a whole number, at least {:.0f}; the limit is {:.0f}",
                              value.key, least, most));
    }
    return static_cast<std::size_t>(n);
  }

  [[nodiscard]] std::optional<adm::Lapse> lapse(const Value& value) const {
    const std::string given = text(value);
    return located(value, [&] { return parse_lapse(given); });
  }

  [[nodiscard]] tuning::Guess guess(const Value& value) const {
    if (value.type != Type::object) {
      const std::string given = text(value);
      return located(value, [&] { return parse_guess(given); });
    }
    expect_keys(value, "a guess", {"times_u0_fg"});
    const Value& factor = required(value, "times_u0_fg");
    if (!(number(factor) > 0)) fail(factor, "times_u0_fg must be positive");
    return {tuning::Guess::Kind::times_u0_fg, number(factor)};
  }

  [[nodiscard]] tuning::Settings settings(const Value* object) const {
    tuning::Settings settings;
    if (object == nullptr) return settings;
    std::vector<std::string> keys(tuning::setting_infos.size());
    for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = tuning::setting_infos[i].key;
    expect_keys(*object, "'settings'", keys);
    for (const auto& info : tuning::setting_infos) {
      const Value* value = object->find(info.key);
      if (value == nullptr) continue;
      settings.*info.member = number(*value);
      located(*value, [&] { tuning::check_setting(info, settings.*info.member); });
    }
    return settings;
  }

  [[nodiscard]] Parameter distribution(const Value& object) const {
    if (object.items.size() > 1)
      fail(object, "a random parameter has one key: uniform or log_uniform");
    const Value& ends = object.items[0];
    if (ends.type != Type::array || ends.items.size() != 2)
      fail(ends, "[low, high] should stand here");
    const bool logarithmic = ends.key == "log_uniform";
    const double low = number(ends.items[0]);
    const double high = number(ends.items[1]);
    if (low > high) fail(ends, "the low end must come first");
    if (logarithmic && low <= 0) fail(ends, "log_uniform needs positive ends");
    return {logarithmic ? Parameter::Kind::log_uniform : Parameter::Kind::uniform, {low, high}};
  }

  [[nodiscard]] Parameter parameter(const Value& value) const {
    if (value.type != Type::object) {
      Parameter list;
      for (const Value& item : items(value)) list.values.push_back(number(item));
      list.count = list.values.size();
      return list;
    }
    expect_keys(value, "a parameter", {"from", "to", "count", "spacing", "uniform", "log_uniform"});
    if (value.find("uniform") != nullptr || value.find("log_uniform") != nullptr) {
      return distribution(value);
    }
    Parameter range{Parameter::Kind::range,
                    {number(required(value, "from")), number(required(value, "to"))},
                    whole(required(value, "count"), 1, most_tasks)};
    const Value* spacing = value.find("spacing");
    if (spacing == nullptr || text(*spacing) == "linear") return range;
    if (text(*spacing) != "log") fail(*spacing, R"(the spacing is "linear" or "log")");
    if (range.values[0] <= 0 || range.values[1] <= 0)
      fail(value, "log spacing needs positive ends");
    range.kind = Parameter::Kind::log_range;
    return range;
  }

  /// Sets the parameters, samples and seed. Returns the names.
  std::vector<std::string> read_parameters(const Value& entry, Family& family) const {
    std::vector<std::string> names;
    if (const Value* object = entry.find("parameters")) {
      if (object->type != Type::object) fail(*object, "'parameters' must be an object, {...}");
      if (object->items.size() > most_parameters) {
        fail(*object, fmt::format("too many parameters; the limit is {}", most_parameters));
      }
      for (const Value& member : object->items) {
        if (!profile::is_free_name(member.key)) {
          throw document_->error_at(
              member.key_offset,
              fmt::format(
                  "'{}' cannot name a parameter: use a word that formulas do not already know",
                  printable(member.key)));
        }
        names.push_back(member.key);
        family.parameters.push_back(parameter(member));
      }
    }
    const bool random = std::any_of(family.parameters.begin(), family.parameters.end(),
                                    [](const Parameter& p) { return p.is_random(); });
    if (random) family.samples = whole(required(entry, "samples"), 1, most_tasks);
    for (const char* key : {"samples", "seed"}) {
      if (const Value* value = entry.find(key); value != nullptr && !random) {
        fail(*value, fmt::format("'{}' needs a parameter that is uniform or log_uniform", key));
      }
    }
    if (const Value* seed = entry.find("seed")) family.seed = whole(*seed, 0, 0x1p53 - 1);
    return names;
  }

  Family family(const Value& entry) {
    Family family;
    const Value* formula = &entry;
    std::vector<std::string> names;
    if (entry.type != Type::string) {
      expect_keys(entry, "a profile",
                  {"name", "description", "c0", "v_plus", "parameters", "samples", "seed"});
      formula = entry.find("c0") != nullptr ? entry.find("c0") : entry.find("v_plus");
      if (formula == nullptr || (entry.find("c0") != nullptr && entry.find("v_plus") != nullptr)) {
        fail(entry, "a profile needs either 'c0' or 'v_plus'");
      }
      names = read_parameters(entry, family);
      if (const Value* given = entry.find("name")) family.name = name(*given);
    }
    // JSON reads the start of \frac and \tanh as a control character.
    if (const auto at = formula->text.find_first_of("\b\f\t\r");
        at != std::string::npos &&
        (formula->text[at] == '\f' ||
         std::islower(static_cast<unsigned char>(formula->text[at + 1])) != 0)) {
      fail(*formula, "the formula holds a control character. In JSON, write each backslash twice");
    }
    try {
      family.profile = profile::define(text(*formula), names, std::vector<double>(names.size()));
      set_kind(*formula, family.profile);
      if (family.name.empty())
        family.name = encode_utf8(decode_utf8(text(*formula)).substr(0, longest_name));
      if (names.empty()) {
        const auto note = describe_rescaling(boundary_series(family.profile, checked_order));
        if (!note.empty())
          notices_.push_back(fmt::format("profile '{}': {}", printable(family.name), note));
      }
    } catch (const profile::FormulaError& error) {
      throw InputError(fmt::format(
          "{}: {}{}", document_->place(formula->offset),
          family.name.empty() ? "" : fmt::format("profile '{}': ", printable(family.name)),
          error.what()));
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (profile::uses_parameter(*family.profile.formula, i)) continue;
      throw document_->error_at(
          entry.find("parameters")->items[i].key_offset,
          fmt::format("the formula does not use the parameter '{}'", names[i]));
    }
    return family;
  }

  void set_kind(const Value& formula, profile::Definition& definition) const {
    if (formula.key != "c0" && formula.key != "v_plus") return;
    definition.kind = formula.key == "c0" ? profile::Kind::c0 : profile::Kind::v_plus;
    if (definition.formula->declared.value_or(definition.kind) != definition.kind) {
      fail(formula,
           fmt::format("the formula's left-hand side contradicts the key '{}'", formula.key));
    }
  }

  const Document* document_;
  std::vector<std::string> notices_;
};

}  // namespace

SweepFile parse_sweep(std::string_view bytes, const std::string& source) {
  DecodedText decoded = decode_text(bytes, printable(source));
  try {
    const Document document(std::move(decoded.text), printable(source));
    SweepFile file = Reader(document).read();
    if (!decoded.notice.empty()) file.notices.push_back(decoded.notice);
    return file;
  } catch (const InputError& error) {
    if (decoded.notice.empty()) throw;
    throw InputError(fmt::format("{}\n{}", error.what(), decoded.notice));  // it may be the cause
  }
}

}  // namespace adsweep::sweep
