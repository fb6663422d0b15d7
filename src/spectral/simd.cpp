#include "adsweep/spectral/simd.hpp"

#include <fmt/format.h>
#include <hwy/highway.h>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::spectral {
namespace {

std::string name_of(int64_t target) {
  return target == HWY_SCALAR || target == HWY_EMU128 ? "scalar" : hwy::TargetName(target);
}

const std::vector<int64_t>& all_targets() {
  static const auto targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

int64_t& chosen() {
  static int64_t target = all_targets().front();
  return target;
}

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const int64_t target : all_targets()) names.push_back(name_of(target));
  return names;
}

std::string instruction_set() { return name_of(chosen()); }

void use_instruction_set(const std::string& name) {
  for (const int64_t target : all_targets()) {
    if (lowercase(name_of(target)) != lowercase(name)) continue;
    chosen() = target;
    hwy::SetSupportedTargetsForTest(target);
    hwy::GetChosenTarget().Update(target);
    return;
  }
  throw InputError(fmt::format("the instruction set '{}' is not available here; there are {}",
                               printable(name), join(instruction_sets(), ", ")));
}

}  // namespace adsweep::spectral
