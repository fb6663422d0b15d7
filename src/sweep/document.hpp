#pragma once

#include <string>
#include <vector>

#include "adsweep/base/errors.hpp"

namespace adsweep::sweep {

/// A JSON value, with its offset in the file for error messages.
struct Value {
  enum class Type { null, boolean, number, string, array, object };
  Type type = Type::null;
  std::size_t offset = 0;
  std::string text{};  ///< a string's contents, or a number as it was written
  std::string key{};   ///< its key, if it is a member of an object
  std::size_t key_offset = 0;
  std::vector<Value> items{};

  /// The member with this key, or null.
  [[nodiscard]] const Value* find(std::string_view name) const;
};

/// JSON as people write it, with comments and trailing commas. A repeated key is an error.
class Document {
 public:
  Document(std::string text, std::string source);

  [[nodiscard]] const Value& root() const { return root_; }

  /// An error that names the line and the column, with a caret there.
  [[nodiscard]] InputError error_at(std::size_t offset, const std::string& cause) const;
  /// "file, line 3, column 7"
  [[nodiscard]] std::string place(std::size_t offset) const;

 private:
  [[nodiscard]] std::size_t line_start(std::size_t offset) const;
  [[nodiscard]] std::size_t column(std::size_t offset) const;

  std::string text_;
  std::string source_;
  Value root_;
};

}  // namespace adsweep::sweep
