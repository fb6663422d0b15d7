#pragma once

#include <span>

#include "document.hpp"

namespace adsweep::sweep {

inline constexpr std::size_t longest_name = 200;

/// Takes numbers, text and lists out of a document. Each error names the value's place.
class ValueReader {
 public:
  explicit ValueReader(const Document& document) : document_(&document) {}

  [[noreturn]] void fail(const Value& value, const std::string& cause) const;
  [[noreturn]] void fail_at_key(const Value& member, const std::string& cause) const;
  [[nodiscard]] std::string place(const Value& value) const;

  /// Calls `read`, and puts the value's place into any error that it throws.
  auto located(const Value& value, const auto& read) const {
    try {
      return read();
    } catch (const InputError& error) {
      fail(value, error.what());
    }
  }

  void expect_keys(const Value& object, std::string_view what,
                   const std::vector<std::string>& known) const;
  [[nodiscard]] const Value& required(const Value& object, std::string_view key) const;
  /// The items of a list. A value that is no list counts as a list of one.
  [[nodiscard]] std::span<const Value> items(const Value& value) const;
  [[nodiscard]] std::string text(const Value& value) const;
  [[nodiscard]] std::string name(const Value& value) const;
  [[nodiscard]] double number(const Value& value) const;
  [[nodiscard]] std::size_t whole(const Value& value, double least, double most) const;

 private:
  const Document* document_;
};

}  // namespace adsweep::sweep
