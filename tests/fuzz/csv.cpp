// Any bytes must give each reader of CSV an InputError or its rows, and a fit must be a profile.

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
  std::string formula;
  try {
    const table::Points table = table::parse_points(bytes, "t.csv");
    formula = profile::fit(table.points, table.kind).formula;
  } catch (const InputError&) {
    return 0;
  }
  profile::define(formula);
  return 0;
}
