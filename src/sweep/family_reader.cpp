#include "family_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/ray_formula.hpp"
#include "adsweep/profile/ray_state.hpp"

namespace adsweep::sweep {
namespace {

using profile::Kind;
using Type = Value::Type;

constexpr std::size_t most_parameters = 64;
/// A profile is checked by expanding it about the boundary to this order. That covers the powers
/// that people write, and is still quick for a long list of profiles.
constexpr int checked_order = 12;
/// The keys that can hold the formula, in the order of profile::Kind.
constexpr std::array<std::string_view, 3> formula_keys{"c0", "v_plus", "b"};
constexpr std::array<std::string_view, 2> ray_keys{"tau0", "eps0"};

bool is_compound(const Value& value) {
  return value.type == Type::array || value.type == Type::object;
}

class FamilyReader : ValueReader {
 public:
  FamilyReader(const Document& document, const Value& entry)
      : ValueReader(document), entry_(&entry) {}

  Family read(std::vector<std::string>& notices) {
    const Value& formula = find_formula();
    if (const Value* given = entry_->find("name")) family_.name = name(*given);
    read_parameters();
    read_sampling();
    read_profile(formula);
    read_input_error();
    if (family_.name.empty()) {
      family_.name = encode_utf8(decode_utf8(text(formula)).substr(0, longest_name));
    }
    if (kind_ == Kind::b) {
      family_.tau0 = ray_value("tau0", family_.profile.tau0);
      family_.eps0 = ray_value("eps0", family_.profile.eps0);
    }
    require_every_parameter_used();
    if (const std::string& warning = family_.profile.formula->warning; !warning.empty()) {
      notices.push_back(fmt::format("warning: {}{}", title(), warning));
    }
    if (names_.empty()) {
      const std::string note = about_formula(formula, [&] { return check_only_member(); });
      if (!note.empty()) notices.push_back(title() + note);
    }
    return std::move(family_);
  }

  [[nodiscard]] Parameter parameter(const Value& value) const {
    if (value.type != Type::object) {
      std::vector<double> values;
      for (const Value& item : items(value)) values.push_back(number(item));
      return column_of(std::move(values), true);
    }
    expect_keys(value, "a parameter",
                {"from", "to", "count", "spacing", "uniform", "log_uniform", "normal"});
    for (const char* key : {"uniform", "log_uniform", "normal"}) {
      if (value.find(key) != nullptr) return distribution(value);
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

 private:
  [[nodiscard]] std::string title() const {
    return family_.name.empty() ? "" : fmt::format("profile '{}': ", printable(family_.name));
  }

  /// Calls `read`, and puts the formula's place and the profile's name into a FormulaError.
  template <class Read>
  std::invoke_result_t<Read> about_formula(const Value& formula, const Read& read) const {
    try {
      return read();
    } catch (const profile::FormulaError& error) {
      throw InputError(fmt::format("{}: {}{}", place(formula), title(), error.what()));
    }
  }

  /// Returns the value that holds the formula, and sets kind_ from its key.
  const Value& find_formula() {
    if (entry_->type == Type::string) return *entry_;
    expect_keys(*entry_, "a profile",
                {"name", "description", "c0", "v_plus", "b", "tau0", "eps0", "parameters",
                 "samples", "seed", "input_error"});
    const auto is_given = [&](std::string_view key) { return entry_->find(key) != nullptr; };
    if (std::ranges::count_if(formula_keys, is_given) != 1) {
      fail(*entry_,
           "a profile needs either 'c0' or 'v_plus', or 'b' for a state on a ray. The values of a "
           "parameter belong in 'parameters'");
    }
    const auto* key = std::ranges::find_if(formula_keys, is_given);
    kind_ = static_cast<Kind>(key - formula_keys.begin());
    for (const std::string_view ray_key : ray_keys) {
      if (kind_ == Kind::b || !is_given(ray_key)) continue;
      fail_at_key(*entry_->find(ray_key),
                  fmt::format("'{}' belongs to a state on a ray, which has 'b' in place of '{}'",
                              ray_key, *key));
    }
    return *entry_->find(*key);
  }

  [[nodiscard]] std::string formula_text(const Value& formula) const {
    // JSON reads the start of \frac, \tanh, \bigl and \right as a control character.
    const std::string& raw = formula.text;
    if (const auto at = raw.find_first_of("\b\f\t\r");
        at != std::string::npos &&
        (raw[at] == '\f' || std::islower(static_cast<unsigned char>(raw[at + 1])) != 0)) {
      fail(formula, "the formula holds a control character. In JSON, write each backslash twice");
    }
    return text(formula);
  }

  /// The text of tau0 or eps0, or "" if it is not given as a number or a formula.
  [[nodiscard]] std::string ray_text(std::string_view key) const {
    const Value* value = entry_->find(key);
    if (value == nullptr || is_compound(*value)) return "";
    const auto plain = parse_number(value->text);
    return plain ? fmt::format("{}", *plain) : value->text;
  }

  [[nodiscard]] profile::Definition define(const std::string& text,
                                           const profile::RayText& ray) const {
    return profile::define_with_ray(text, names_, std::vector<double>(names_.size()), kind_, ray);
  }

  void read_input_error() {
    const Value* given = entry_->find("input_error");
    if (given == nullptr) return;
    if (!(number(*given) >= 0)) fail(*given, "input_error must be a number, 0 or more");
    family_.profile.input_error = number(*given);
  }

  void read_profile(const Value& formula) {
    const std::string given = formula_text(formula);
    family_.profile = about_formula(formula, [&] {
      return define(given, {ray_text("tau0"), ray_text("eps0")});
    });
    if (family_.profile.kind == kind_) return;
    if (&formula != entry_) {
      fail(formula,
           fmt::format("the formula's left-hand side contradicts the key '{}'", formula.key));
    }
    if (family_.profile.kind == Kind::b) {
      fail(formula, R"(write a state on a ray as {"b": FORMULA, "tau0": ..., "eps0": ...})");
    }
  }

  /// Reads tau0 or eps0. A formula is returned. A plain number is put into `fixed`, and then the
  /// result is null.
  std::shared_ptr<const profile::Formula> ray_value(const std::string& key, double& fixed) {
    const bool is_parameter = std::ranges::find(names_, key) != names_.end();
    if (is_parameter) {
      const Value* value = entry_->find(key);
      if (value != nullptr && !is_compound(*value) && text(*value) != key) {
        fail_at_key(*value, fmt::format("'{}' is also among the parameters; give it once", key));
      }
      return std::make_shared<const profile::Formula>(profile::parse(key, names_, Kind::b));
    }
    const Value& value = required(*entry_, key);
    if (const auto plain = parse_number(value.text)) {
      if (!(*plain > 0)) fail(value, key + " must be a positive number");
      fixed = *plain;
      return nullptr;
    }
    const std::string given = formula_text(value);
    profile::Formula formula = about_formula(value, [&] {
      profile::Formula parsed = *define(given, {key == "eps0" ? ray_text("tau0") : "", ""}).formula;
      constant_value(parsed, family_.profile.parameters);  // throws if it depends on z
      return parsed;
    });
    if (!formula.warning.empty()) add_warning(fmt::format("for {}, {}", key, formula.warning));
    return std::make_shared<const profile::Formula>(std::move(formula));
  }

  /// A row stores only the warning of its profile's formula, so a warning about tau0 or eps0 is
  /// appended to that one.
  void add_warning(const std::string& warning) {
    profile::Formula formula = *family_.profile.formula;
    formula.warning += (formula.warning.empty() ? "" : "; ") + warning;
    family_.profile.formula = std::make_shared<const profile::Formula>(std::move(formula));
  }

  /// Checks a profile that has no parameters, and throws FormulaError if it is not admissible.
  /// Returns a notice if it will be rescaled, and else "".
  [[nodiscard]] std::string check_only_member() const {
    const profile::Definition member = family_.member(0);
    if (kind_ != Kind::b) return describe_rescaling(boundary_series(member, checked_order));
    check_admissible(member, checked_order);
    return "";
  }

  void require_every_parameter_used() const {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const auto uses = [i](const auto& formula) { return formula && uses_parameter(*formula, i); };
      if (uses(family_.profile.formula) || uses(family_.tau0) || uses(family_.eps0)) continue;
      fail_at_key(*named_at_[i],
                  fmt::format("the formula does not use the parameter '{}'", names_[i]));
    }
  }

  void add_parameter(const Value& member, const std::string& name, Parameter values) {
    if (!profile::is_free_name(name)) {
      fail_at_key(
          member,
          fmt::format("'{}' cannot name a parameter: use a word that formulas do not already know",
                      printable(name)));
    }
    if (std::ranges::find(names_, name) != names_.end()) {
      fail_at_key(member, fmt::format("the parameter '{}' is repeated", name));
    }
    if (names_.size() == most_parameters) {
      fail_at_key(member, fmt::format("too many parameters; the limit is {}", most_parameters));
    }
    names_.push_back(name);
    named_at_.push_back(&member);
    family_.parameters.push_back(std::move(values));
  }

  void read_parameters() {
    if (const Value* all = entry_->find("parameters")) {
      if (!is_compound(*all))
        fail(*all, "'parameters' must be an object, {...}, or a list of them");
      if (all->type == Type::array) {
        read_objects(items(*all));
      } else {
        for (const Value& member : all->items) read_member(member);
      }
    }
    for (const std::string_view key : ray_keys) {
      const Value* value = entry_->find(key);
      if (value != nullptr && is_compound(*value)) read_member(*value);
    }
  }

  void read_member(const Value& member) {
    if (member.key.find(',') != std::string::npos) return read_tuples(member);
    add_parameter(member, member.key, parameter(member));
  }

  /// Makes a parameter from one column of a list of tuples. The first column is an ordinary list,
  /// and the others are its companions.
  static Parameter column_of(std::vector<double> values, bool is_first) {
    const std::size_t count = is_first ? values.size() : 1;
    return {is_first ? Parameter::Kind::list : Parameter::Kind::companion, std::move(values),
            count};
  }

  /// Reads parameters of the form [{"a": 1, "b": 2}, {"a": 3, "b": 4}].
  void read_objects(std::span<const Value> objects) {
    std::vector<std::string> keys;
    for (const Value& member : objects[0].items) keys.push_back(member.key);
    for (const Value& object : objects) expect_keys(object, "a set of parameters", keys);
    if (keys.empty()) fail(objects[0], "this set of parameters is empty");
    for (const Value& member : objects[0].items) {
      std::vector<double> values;
      for (const Value& object : objects) values.push_back(number(required(object, member.key)));
      add_parameter(member, member.key, column_of(std::move(values), names_.empty()));
    }
  }

  /// Reads parameters of the form "a, b": [[1, 2], [3, 4]].
  void read_tuples(const Value& member) {
    const std::size_t length = 1 + std::ranges::count(member.key, ',');
    for (const Value& tuple : items(member)) {
      if (tuple.type == Type::array && tuple.items.size() == length) continue;
      fail(tuple, fmt::format("a list of {} numbers should stand here, one for each of '{}'",
                              length, printable(member.key)));
    }
    for (std::size_t i = 0, start = 0; i < length; ++i) {
      const std::size_t end = member.key.find(',', start);
      std::vector<double> values;
      for (const Value& tuple : items(member)) values.push_back(number(tuple.items[i]));
      add_parameter(member, trim(member.key.substr(start, end - start)),
                    column_of(std::move(values), i == 0));
      start = end + 1;
    }
  }

  [[nodiscard]] Parameter distribution(const Value& object) const {
    if (object.items.size() > 1)
      fail(object, "a random parameter has one key: uniform, log_uniform or normal");
    const Value& pair = object.items[0];
    const bool normal = pair.key == "normal";
    if (pair.type != Type::array || pair.items.size() != 2) {
      fail(pair, fmt::format("{} should stand here",
                             normal ? "[mean, standard deviation]" : "[low, high]"));
    }
    const double first = number(pair.items[0]);
    const double second = number(pair.items[1]);
    if (normal && second < 0) fail(pair, "a standard deviation cannot be negative");
    if (normal) return {Parameter::Kind::normal, {first, second}};
    const bool logarithmic = pair.key == "log_uniform";
    if (first > second) fail(pair, "the low end must come first");
    if (logarithmic && first <= 0) fail(pair, "log_uniform needs positive ends");
    return {logarithmic ? Parameter::Kind::log_uniform : Parameter::Kind::uniform, {first, second}};
  }

  void read_sampling() {
    const bool random = std::ranges::any_of(family_.parameters, &Parameter::is_random);
    if (random) family_.samples = whole(required(*entry_, "samples"), 1, most_tasks);
    for (const char* key : {"samples", "seed"}) {
      if (const Value* value = entry_->find(key); value != nullptr && !random) {
        fail(*value,
             fmt::format("'{}' needs a parameter that is uniform, log_uniform or normal", key));
      }
    }
    if (const Value* seed = entry_->find("seed")) family_.seed = whole(*seed, 0, 0x1p53 - 1);
  }

  const Value* entry_;
  Kind kind_ = Kind::c0;
  Family family_;
  std::vector<std::string> names_;
  std::vector<const Value*> named_at_;  ///< the member whose key gave each name
};

}  // namespace

Family read_family(const Document& document, const Value& entry,
                   std::vector<std::string>& notices) {
  return FamilyReader(document, entry).read(notices);
}

Parameter read_parameter(const Document& document, const Value& value) {
  return FamilyReader(document, value).parameter(value);
}

}  // namespace adsweep::sweep
