// Any bytes must give an InputError, or a sweep whose tasks can all be made.

#include <cstdint>
#include <cstdlib>

#include "adsweep/sweep/sweep.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace adsweep::sweep;
  constexpr std::size_t few_tasks = 200;  // listing more ids would only slow the search
  std::optional<SweepFile> file;
  try {
    file = parse_sweep({reinterpret_cast<const char*>(data), size}, "s.json");
  } catch (const adsweep::InputError&) {
    return 0;
  }
  const Sweep& sweep = file->sweep;
  if (sweep.size() == 0 || sweep.size() > most_tasks) std::abort();
  if (sweep.size() <= few_tasks && sweep.ids()[0] != identify(sweep.task(0))) std::abort();
  predict_cost(sweep.task(sweep.size() / 2));
  predict_cost(sweep.task(sweep.size() - 1));
  return 0;
}
