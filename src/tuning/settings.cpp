#include "adsweep/tuning/settings.hpp"

#include <fmt/format.h>

#include <cmath>

#include "adsweep/base/errors.hpp"

namespace adsweep::tuning {

void check_setting(const SettingInfo& info, double value) {
  if (value >= info.least && value <= info.most && (!info.whole || value == std::floor(value))) {
    return;
  }
  throw InputError(fmt::format("{} must be a {}number from {:g} to {:g}, not {:g}", info.key,
                               info.whole ? "whole " : "", info.least, info.most, value));
}

}  // namespace adsweep::tuning
