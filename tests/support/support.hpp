#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <functional>
#include <string>

#include "adsweep/base/files.hpp"

namespace adsweep::testing {

inline std::string read_source(const std::string& relative) {
  return read_input(Path(SOURCE_DIR) / relative, std::size_t{1} << 24U);
}

/// Whether `action` throws an Error whose message holds `part`.
template <class Error = InputError>
::testing::AssertionResult refuses(const std::function<void()>& action, const std::string& part) {
  try {
    action();
  } catch (const Error& error) {
    const std::string message = error.what();
    if (message.find(part) != std::string::npos) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "'" << part << "' is not in: " << message;
  }
  return ::testing::AssertionFailure() << "nothing was thrown; expected: " << part;
}

/// A folder that is removed with the test.
class Scratch {
 public:
  Scratch() {
    std::string name = std::filesystem::temp_directory_path() / "adsweep-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) throw file_error("create", name, errno);
    path_ = name;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  [[nodiscard]] const Path& path() const { return path_; }

 private:
  Path path_;
};

}  // namespace adsweep::testing
