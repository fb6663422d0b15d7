#include "resources.hpp"

#include <fmt/format.h>

namespace adsweep::cli {

Path program_path() { return std::filesystem::read_symlink("/proc/self/exe"); }

Path resource(const Path& relative) {
  const Path folder = program_path().parent_path();
  const Path installed = (folder / ADSWEEP_DATA_FROM_BIN / relative).lexically_normal();
  for (const Path& path : {folder / "share/adsweep" / relative, installed}) {
    if (std::filesystem::exists(path)) return path;
  }
  throw SystemError(fmt::format("{} is missing; install adsweep whole, with 'cmake --install'",
                                installed.string()));
}

}  // namespace adsweep::cli
