#pragma once

#include <map>
#include <nlohmann/json.hpp>

#include "adsweep/base/text.hpp"
#include "adsweep/dispatch/process.hpp"
#include "adsweep/profile/formula.hpp"
#include "support/support.hpp"

namespace adsweep::testing {

/// For tests that hold the code against a script in tools/ that derives it.
class SlowDerivation : public ::testing::Test {
 protected:
  using Symbols = std::map<std::string, double>;

  void SetUp() override {
    const auto found =
        dispatch::run_program({SOURCE_DIR "/tools/find-python", "sympy", "numpy", "gmpy2"});
    if (found.status != 0 && std::getenv("ADSWEEP_TEST_ALL") == nullptr) GTEST_SKIP() << found.err;
    python_ = trim(found.out);
  }

  [[nodiscard]] nlohmann::json derive(const std::string& script,
                                      const std::string& argument) const {
    const auto done =
        dispatch::run_program({python_, "-B", SOURCE_DIR "/tools/" + script, argument});
    EXPECT_EQ(done.status, 0) << done.err;
    return nlohmann::json::parse(done.out);
  }

 private:
  std::string python_;
};

/// The value of a formula that a script has printed.
inline double value_of(const nlohmann::json& formula,
                       const std::map<std::string, double>& symbols) {
  std::vector<std::string> names;
  std::vector<double> values;
  for (const auto& [name, value] : symbols) {
    names.push_back(name);
    values.push_back(value);
  }
  return static_cast<double>(
      constant_value(profile::parse(formula.get<std::string>(), names), values));
}

}  // namespace adsweep::testing
