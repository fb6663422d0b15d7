#include "document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "adsweep/base/text.hpp"
#include "adsweep/sweep/sweep.hpp"

namespace adsweep::sweep {
namespace {

using Json = nlohmann::json;
using Type = Value::Type;

/// A document turned into strict JSON, in which every character has kept its offset. `starts` holds
/// the offset of each key and value.
struct Strict {
  std::string text;
  std::vector<std::size_t> starts;
};

/// Blanks out comments, trailing commas and no-break spaces.
Strict make_strict(const std::string& text, const Document& document) {
  Strict strict{text, {}};
  std::size_t comma = std::string::npos;
  char last = '\0';
  for (std::size_t i = 0; i < text.size();) {
    const std::string_view rest = std::string_view(text).substr(i);
    std::size_t blank = 0;
    if (rest.starts_with("//") || rest.starts_with('#')) {
      blank = std::min(rest.find('\n'), rest.size());
    } else if (rest.starts_with("/*")) {
      blank = rest.find("*/", 2);
      if (blank == std::string::npos) throw document.error_at(i, "this comment is never closed");
      blank += 2;
    } else if (rest.starts_with("\u00A0")) {
      blank = 2;
    } else if (rest[0] == ' ' || rest[0] == '\t' || rest[0] == '\n') {
      blank = 1;
    } else if (rest.starts_with("\u201C") || rest.starts_with("\u201D") || rest[0] == '\'') {
      throw document.error_at(i, "JSON needs straight double quotes (\")");
    }
    if (blank > 0) {
      strict.text.replace(i, blank, blank, ' ');
      i += blank;
      continue;
    }
    const char c = rest[0];
    if ((c == ']' || c == '}') && comma != std::string::npos) strict.text[comma] = ' ';
    const bool value_expected = std::string_view("[{,:\0", 5).find(last) != std::string_view::npos;
    comma = c == ',' && !value_expected ? i : std::string::npos;
    if (value_expected && c != ']' && c != '}') strict.starts.push_back(i);
    last = c;
    ++i;
    if (c != '"') continue;
    while (i < text.size() && text[i] != '"') i += text[i] == '\\' ? 2 : 1;
    ++i;
  }
  return strict;
}

/// Builds the tree from the parser's events, which come in the order of Strict::starts.
class Builder {
 public:
  Builder(const Document& document, const std::vector<std::size_t>& starts, Value& root)
      : document_(&document), starts_(&starts), root_(&root) {}

  bool null() { return add(Type::null, ""); }
  bool boolean(bool value) { return add(Type::boolean, value ? "true" : "false"); }
  bool number_integer(Json::number_integer_t n) { return add(Type::number, std::to_string(n)); }
  bool number_unsigned(Json::number_unsigned_t n) { return add(Type::number, std::to_string(n)); }
  bool number_float(double /*value*/, const std::string& text) { return add(Type::number, text); }
  bool string(std::string& text) { return add(Type::string, std::move(text)); }
  static bool binary(Json::binary_t& /*unused*/) { return false; }
  bool start_object(std::size_t /*size*/) { return add(Type::object, ""); }
  bool start_array(std::size_t /*size*/) { return add(Type::array, ""); }
  bool end_object() { return end_array(); }
  bool end_array() {
    open_.pop_back();
    return true;
  }

  bool key(std::string& text) {
    key_ = trim(text);
    key_offset_ = next_start();
    if (!open_.back().keys.insert(key_).second) {
      throw document_->error_at(key_offset_,
                                fmt::format("the key '{}' is repeated", printable(key_)));
    }
    return true;
  }

  bool parse_error(std::size_t position, const std::string& token, const std::exception& error) {
    std::string cause = error.what();
    const auto detail = cause.find(" - ");
    cause.erase(0, detail != std::string::npos ? detail + 3 : cause.find("] ") + 2);
    if (const auto echo = cause.find("; last read"); echo != std::string::npos) cause.erase(echo);
    // The parser reports where a token ends. If a whole string is out of place, the caret belongs
    // at its start.
    const bool whole =
        cause.starts_with("unexpected") && token.ends_with('"') && token.starts_with('"');
    const std::size_t back = whole ? token.size() : 1;
    if (whole) cause += ". Is a comma or a colon missing?";
    if (cause.ends_with("after backslash")) cause += ". In JSON, write each backslash twice";
    if (cause.ends_with("invalid literal")) {
      cause += ". Write a number as in 0.5 or 1e-4, and put text in double quotes";
    }
    throw document_->error_at(position - std::min(position, back), "malformed JSON: " + cause);
  }

 private:
  struct Open {
    Value* value;
    std::set<std::string> keys;
  };

  std::size_t next_start() { return next_ < starts_->size() ? (*starts_)[next_++] : 0; }

  bool add(Type type, std::string text) {
    Value* value = open_.empty() ? root_ : &open_.back().value->items.emplace_back();
    *value = {type, next_start(), std::move(text), std::exchange(key_, {}), key_offset_};
    if (type != Type::array && type != Type::object) return true;
    if (open_.size() == deepest_json) {
      throw document_->error_at(
          value->offset, fmt::format("nested too deeply; the limit is {} levels", deepest_json));
    }
    open_.push_back({value, {}});
    return true;
  }

  const Document* document_;
  const std::vector<std::size_t>* starts_;
  Value* root_;
  std::vector<Open> open_;
  std::size_t next_ = 0;
  std::string key_;
  std::size_t key_offset_ = 0;
};

}  // namespace

const Value* Value::find(std::string_view name) const {
  const auto found =
      std::find_if(items.begin(), items.end(), [&](const Value& item) { return item.key == name; });
  return found == items.end() || found->type == Type::null ? nullptr : &*found;
}

Document::Document(std::string text, std::string source)
    : text_(std::move(text)), source_(std::move(source)) {
  if (trim(text_).empty()) throw InputError(source_ + " is empty");
  const Strict strict = make_strict(text_, *this);
  if (strict.starts.size() > most_json_values) {
    throw error_at(strict.starts[most_json_values],
                   fmt::format("too many keys and values; the limit is {}. A family with "
                               "parameters says the same in less",
                               most_json_values));
  }
  Builder builder(*this, strict.starts, root_);
  Json::sax_parse(strict.text, &builder);
}

std::size_t Document::line_start(std::size_t offset) const {
  return offset == 0 ? 0 : text_.rfind('\n', offset - 1) + 1;
}

std::size_t Document::column(std::size_t offset) const {
  return decode_utf8(
             std::string_view(text_).substr(line_start(offset), offset - line_start(offset)))
      .size();
}

std::string Document::place(std::size_t offset) const {
  const std::string_view before = std::string_view(text_).substr(0, offset);
  return fmt::format("{}, line {}, column {}", source_,
                     1 + std::count(before.begin(), before.end(), '\n'), column(offset) + 1);
}

InputError Document::error_at(std::size_t offset, const std::string& cause) const {
  offset = std::min(offset, text_.size());
  const std::size_t start = line_start(offset);
  const auto line = std::string_view(text_).substr(start, text_.find('\n', start) - start);
  return InputError{
      fmt::format("{}: {}\n{}", place(offset), cause, point_at(line, column(offset)))};
}

}  // namespace adsweep::sweep
