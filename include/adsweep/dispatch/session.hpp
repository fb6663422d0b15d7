#pragma once

namespace adsweep::dispatch {

/// Keeps MPI running for as long as it lives, if a launcher started this process. Otherwise MPI is
/// left alone, which saves its 0.4 s of start-up.
class Session {
 public:
  /// Throws SystemError if the launcher started several worlds of one rank each.
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

 private:
  bool started_ = false;
};

/// This process's rank by the launcher's word, before MPI runs; 0 without a launcher.
int launcher_rank();

}  // namespace adsweep::dispatch
