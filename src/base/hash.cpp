#include "adsweep/base/hash.hpp"

#include <xxhash.h>

namespace adsweep {

std::uint64_t hash(std::string_view bytes, std::uint64_t seed) {
  return XXH64(bytes.data(), bytes.size(), seed);
}

}  // namespace adsweep
