// Any bytes must give the reader of tables an InputError or its rows, with or without
// --columns, and a fit must be a profile.

#include <cstdint>

#include "adsweep/profile/profile.hpp"
#include "adsweep/table/points.hpp"
#include "adsweep/table/reference.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace adsweep;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    table::parse_reference(bytes, "t.csv", [](const std::string& /*notice*/) {});
  } catch (const InputError&) {
  }
  try {
    table::parse_points(bytes, "t.csv", {"z", "b"});
  } catch (const InputError&) {
  }
  std::string formula;
  try {
    formula = table::fit_points(table::parse_points(bytes, "t.csv"), "t.csv").fit.formula;
  } catch (const InputError&) {
    return 0;
  }
  profile::define(formula);
  return 0;
}
