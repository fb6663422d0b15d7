#include "adsweep/parallel/session.hpp"

#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <sstream>

#include "adsweep/base/files.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::parallel {
namespace {

/// The variables in which launchers of MPI give a process its rank.
constexpr std::array rank_variables{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};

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

/// A file of /proc/PID, or "" if it cannot be read.
std::string process_file(pid_t process, std::string_view name) {
  try {
    return read_bytes(fmt::format("/proc/{}/{}", process, name)).value_or("");
  } catch (const SystemError&) {
    return "";
  }
}

/// Whether an MPI program started this process, itself or through a shell. The launcher's variables
/// are then that program's, and its rank cannot start MPI a second time.
bool is_child_of_a_rank() {
  const auto* name = std::find_if(rank_variables.begin(), rank_variables.end(),
                                  [](const char* each) { return std::getenv(each) != nullptr; });
  if (name == rank_variables.end()) return false;
  const std::string own_rank = fmt::format("{0}{1}={2}{0}", '\0', *name, std::getenv(*name));
  for (pid_t process = ::getppid(); process > 1;) {
    const bool has_mpi = process_file(process, "maps").find("/libmpi") != std::string::npos;
    if (('\0' + process_file(process, "environ")).find(own_rank) == std::string::npos) {
      // This process set the variables. It is the launcher, or started MPI without one.
      return has_mpi && launched().value_or(1) == 1;
    }
    if (has_mpi) return true;
    const std::string status = process_file(process, "status");
    constexpr std::string_view parent = "\nPPid:";
    const std::size_t at = status.find(parent);
    process = 0;
    if (at != std::string::npos) std::istringstream(status.substr(at + parent.size())) >> process;
  }
  return false;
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
  if (copies == 1 || is_child_of_a_rank()) return;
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
  if (is_child_of_a_rank()) return 0;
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
