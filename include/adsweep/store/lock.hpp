#pragma once

#include <optional>
#include <thread>

#include "adsweep/store/folder.hpp"

namespace adsweep::store {

/// The right to write to a folder.
///
/// The kernel's lock frees itself when its holder dies. As cluster file systems may have no locks,
/// or none across nodes, the holder also signs the file and touches it every few seconds.
class Lock {
 public:
  /// Throws SystemError, naming the holder, if there is one. Locks of different names are
  /// independent, and only the default one gives the right to write results.
  explicit Lock(const Folder& folder, std::string_view name = "lock");
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock();

  /// Whether the file system refused to lock, so that only the signature guards the folder.
  [[nodiscard]] bool is_advisory() const { return advisory_; }

  /// Who holds the folder, if anyone: "process 12 on node3 (SLURM job 7)". It takes no lock.
  static std::optional<std::string> holder(const Folder& folder);

 private:
  Descriptor file_;
  bool advisory_ = false;
  std::jthread heartbeat_;
};

}  // namespace adsweep::store
