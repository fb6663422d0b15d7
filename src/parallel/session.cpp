#include "adsweep/parallel/session.hpp"

#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <optional>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::parallel {
namespace {

/// The value of the first of these variables that is set.
std::optional<int> variable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) {
      const double number = parse_number(value).value_or(0);
      return number >= 0 && number < 1e9 ? static_cast<int>(number) : 0;
    }
  }
  return std::nullopt;
}

/// Whether this command was typed into the shell of `srun --pty`. That shell is rank 0 of a step
/// whose other ranks do not run the command. An srun inside the shell inherits SLURM_PTY_PORT, but
/// its tasks have no terminal. A script under --pty has one, but shares its process group with
/// its commands, while an interactive shell gives each command a group of its own.
bool typed_into_slurm_shell() {
  if (!variable({"SLURM_PTY_PORT"}) || variable({"SLURM_PROCID"}) > 0) return false;
  const auto task = variable({"SLURM_TASK_PID"});
  if (!task) return true;
  std::error_code error;
  const std::string input =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/0", *task), error);
  return input.starts_with("/dev/pts/") && ::getpgid(*task) != ::getpgrp();
}

/// How many copies of this program the launcher started, if it says.
std::optional<int> launched() {
  // Open MPI's and MPICH's own launchers come first, as they may run inside a SLURM step.
  if (const auto size = variable({"OMPI_COMM_WORLD_SIZE"})) return size;
  if (variable({"MPI_LOCALNRANKS"})) return variable({"PMI_SIZE"});
  if (typed_into_slurm_shell()) return 1;
  if (const auto size = variable({"PMI_SIZE", "SLURM_STEP_NUM_TASKS"})) return size;
  // A batch script is told the size of the allocation too, but it runs only once.
  const bool in_step =
      variable({"SLURM_STEP_ID", "SLURM_STEPID"}) || variable({"SLURM_PROCID"}) > 0;
  return in_step ? variable({"SLURM_NTASKS"}) : std::nullopt;
}

SystemError separate_worlds(int copies) {
  return SystemError{fmt::format(
      "the launcher started {} separate MPI worlds of one rank each. To share one sweep among "
      "them, use 'srun --mpi={}', or the mpirun of the MPI that adsweep was built with. If each "
      "has a folder of its own, add --serial",
      copies, srun_plugins(mpi_library()).front())};
}

}  // namespace

Session::Session() {
  const std::optional<int> copies = launched();
  if (copies == 1) return;
  if (!variable({"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})) {
    if (copies > 1) throw separate_worlds(*copies);
    return;
  }
  int provided = 0;  // The lock's heartbeat is a thread, but it makes no MPI call.
  if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) {
    throw SystemError("MPI could not be started");
  }
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (size == 1 && copies > 1) {
    MPI_Finalize();
    throw separate_worlds(*copies);
  }
  started_ = true;
}

Session::~Session() {
  if (started_) MPI_Finalize();
}

int launcher_rank() {
  return variable({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}).value_or(0);
}

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  return text.data();
}

std::vector<std::string> srun_plugins(std::string_view library) {
  const auto has = [&](std::string_view text) { return library.find(text) != library.npos; };
  if (has("Open MPI") || has("Spectrum MPI")) return {"pmix"};
  if (has("CRAY MPICH")) return {"cray_shasta", "pmi2"};
  // MPICH and its descendants list their configure options, and speak PMI unless those say PMIx.
  const bool pmix = has("--with-pmi=pmix") || (has("--with-pmix") && !has("--with-pmix=no"));
  return {pmix ? "pmix" : "pmi2"};
}

}  // namespace adsweep::parallel
