// Any bytes must give a FormulaError, or a formula that prints as text which reads the same again.

#include "adsweep/profile/formula.hpp"

#include <cstdint>
#include <cstdlib>

#include "adsweep/profile/profile.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace adsweep::profile;
  const std::vector<std::string> names{"a", "beta"};
  std::string printed;
  try {
    const Definition definition =
        define({reinterpret_cast<const char*>(data), size}, names, {0.5, 2});
    printed = to_string(*definition.formula);
    boundary_series(definition, 6);
    rough_u0_fg(definition);
  } catch (const FormulaError&) {
    if (printed.empty()) return 0;
  }
  if (to_string(parse(printed, names)) != printed) std::abort();
  return 0;
}
