#include <fmt/format.h>

#include "adsweep/base/encoding.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "family_reader.hpp"

namespace adsweep::sweep {
namespace {

using Type = Value::Type;

class Reader : ValueReader {
 public:
  explicit Reader(const Document& document) : ValueReader(document), document_(&document) {}

  SweepFile read() {
    const Value& root = document_->root();
    expect_keys(root, "a sweep",
                {"$schema", "name", "description", "profiles", "lapses", "u0_guesses", "settings",
                 "probes"});
    const auto lapses = list_of(root, "lapses", [&](const Value& v) { return lapse(v); });
    const auto guesses = list_of(root, "u0_guesses", [&](const Value& v) { return guess(v); });
    std::vector<Family> families;
    double tasks = 0;
    for (const Value& entry : items(required(root, "profiles"))) {
      families.push_back(read_family(*document_, entry, notices_));
      tasks += families.back().size() *
               static_cast<double>(families.back().variants(lapses.size(), guesses.size()));
      if (tasks > most_tasks) {
        fail(entry, fmt::format("this brings the sweep to {:.0f} tasks; the limit is {}", tasks,
                                most_tasks));
      }
    }
    const Value* title = root.find("name");
    return {{title != nullptr ? name(*title) : "", std::move(families), lapses, guesses,
             settings(root.find("settings")), requests(root.find("probes"))},
            std::move(notices_)};
  }

 private:
  template <class Read, class T = std::invoke_result_t<Read, const Value&>>
  [[nodiscard]] std::vector<T> list_of(const Value& object, std::string_view key,
                                       const Read& read) const {
    const Value* list = object.find(key);
    if (list == nullptr) return {T{}};
    std::vector<T> values;
    for (const Value& item : items(*list)) values.push_back(read(item));
    return values;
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

  [[nodiscard]] std::vector<double> probe_numbers(const Value& value) const {
    const Parameter parameter = read_parameter(*document_, value);
    if (parameter.is_random()) fail(value, "a probe takes a number, a list or a range here");
    std::vector<double> numbers = values_of(parameter);
    located(value, [&] { probes::check(value.key, numbers); });
    return numbers;
  }

  [[nodiscard]] std::vector<probes::Request> requests(const Value* list) const {
    std::vector<probes::Request> requests;
    if (list == nullptr) return requests;
    std::size_t points = 0;
    for (const Value& entry : items(*list)) {
      expect_keys(entry, "a probe", {"kind", "length", "tau"});
      const Value& kind = required(entry, "kind");
      const std::string given = text(kind);
      requests.push_back({located(kind, [&] { return probes::parse_kind(given); }),
                          probe_numbers(required(entry, "length")),
                          probe_numbers(required(entry, "tau"))});
      points += requests.back().lengths.size() * requests.back().times.size();
      if (points > probes::most_points) located(entry, [&] { probes::check(requests); });
    }
    return requests;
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
    // The encoding was guessed, and a wrong guess may be the cause.
    throw InputError(fmt::format("{}\n{}", error.what(), decoded.notice));
  }
}

}  // namespace adsweep::sweep
