#pragma once

#include <cstdint>
#include <string_view>

namespace adsweep {

/// XXH64, which is the same on every machine. Task ids, random draws and checksums rest on it.
std::uint64_t hash(std::string_view bytes, std::uint64_t seed = 0);

}  // namespace adsweep
