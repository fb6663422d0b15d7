#pragma once

#include "adsweep/base/files.hpp"

namespace adsweep::cli {

Path program_path();

/// A file or folder that comes with the program: in its installation, or beside it in a build
/// folder. Throws SystemError if it is not there.
Path resource(const Path& relative);

}  // namespace adsweep::cli
