#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace adsweep::parallel {

/// Keeps MPI running for as long as it lives, if a launcher started this process as one of several.
/// A process that is alone leaves MPI off: it needs none, and under SLURM starting it may hang or
/// abort. So does the child of an MPI program, which only inherits the launcher's variables.
class Session {
 public:
  /// Throws SystemError if the launcher started several processes that MPI does not connect.
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

 private:
  bool started_ = false;
};

/// This process's rank as the launcher's variables give it, or 0 without a launcher.
int launcher_rank();

/// How the MPI library that adsweep uses describes itself. MPI need not be running.
std::string mpi_library();

/// The values of `srun --mpi=` that suit an MPI library, the best first. `library` is its
/// description, as mpi_library() gives it.
std::vector<std::string> srun_plugins(std::string_view library);

}  // namespace adsweep::parallel
