#pragma once

#include "adsweep/base/files.hpp"

namespace adsweep::store {

/// A temporary name for a file outside a results folder, where no later run would tidy up. The file
/// is removed at the end of the scope, or when SIGINT, SIGTERM or SIGHUP ends the process. What a
/// process that was killed outright left for the same target is removed at the start.
class TemporaryFile {
 public:
  explicit TemporaryFile(const Path& target);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  [[nodiscard]] const Path& path() const { return path_; }

 private:
  Path path_;
  std::vector<int> signals_;  ///< those that it handles
};

}  // namespace adsweep::store
