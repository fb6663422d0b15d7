#pragma once

#include <string_view>

namespace adsweep {

std::string_view version();
/// The git commit of this build, or "unknown".
std::string_view commit();

}  // namespace adsweep
