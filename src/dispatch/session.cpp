#include "adsweep/dispatch/session.hpp"

#include <fmt/format.h>
#include <mpi.h>

#include <cstdlib>
#include <optional>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::dispatch {
namespace {

/// The value of the first of these variables that is set.
std::optional<int> variable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name))
      return static_cast<int>(parse_number(value).value_or(0));
  }
  return std::nullopt;
}

/// How many copies of this program the launcher started.
int launched() {
  if (const auto size = variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"})) return *size;
  // A batch script and an interactive shell are told the size of the allocation, but run once.
  if (variable({"SLURM_PTY_PORT"})) return 1;
  if (const auto size = variable({"SLURM_STEP_NUM_TASKS"})) return *size;
  const bool in_step =
      variable({"SLURM_STEP_ID", "SLURM_STEPID"}) || variable({"SLURM_PROCID"}) > 0;
  return in_step ? variable({"SLURM_NTASKS"}).value_or(1) : 1;
}

SystemError separate_worlds(int copies) {
  return SystemError{fmt::format(
      "the launcher started {} separate MPI worlds of one rank each, which would all do the same "
      "tasks in one folder. Use 'srun --mpi=pmix', or the mpirun of the MPI that adsweep was built "
      "with",
      copies)};
}

}  // namespace

Session::Session() {
  const int copies = launched();
  if (!variable({"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})) {
    if (copies > 1) throw separate_worlds(copies);
    return;
  }
  int provided = 0;  // the lock's heartbeat is a thread, but it makes no MPI call
  if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) {
    throw SystemError("MPI could not be started");
  }
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (size == 1 && copies > 1) {
    MPI_Finalize();
    throw separate_worlds(copies);
  }
  started_ = true;
}

Session::~Session() {
  if (started_) MPI_Finalize();
}

int launcher_rank() {
  return variable({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}).value_or(0);
}

}  // namespace adsweep::dispatch
