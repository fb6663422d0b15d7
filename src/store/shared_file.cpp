#include "shared_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "adsweep/base/text.hpp"
#include "watchdog.hpp"

namespace adsweep::store {
namespace {

using parallel::Team;

/// The seconds that opening or closing may take, far more than a busy file system needs.
double io_timeout() {
  constexpr double usual = 120, longest = 1e6;
  const char* chosen = std::getenv("ADSWEEP_IO_TIMEOUT");
  if (chosen == nullptr || *chosen == '\0') return usual;
  const double seconds = parse_number(chosen).value_or(0);
  if (seconds > 0) return std::min(seconds, longest);
  throw InputError(fmt::format("ADSWEEP_IO_TIMEOUT must be a positive number of seconds, not '{}'",
                               printable(chosen)));
}

/// Like Team::together. An error names its rank, and the system's cause where that is known.
void on_each_rank(const Team& team, const Path& name, const std::function<void()>& step) {
  team.together([&] {
    const std::string rank = team.size() > 1 ? fmt::format("on rank {}, ", team.rank()) : "";
    try {
      step();
    } catch (const hdf5::Error& error) {
      throw SystemError(rank + (error.error_number != 0
                                    ? file_error("write", name, error.error_number).what()
                                    : fmt::format("cannot write {}: {}", printable(name.string()),
                                                  error.what())));
    } catch (const SystemError& error) {
      throw SystemError(rank + error.what());
    }
  });
}

/// The same for a collective call of HDF5, under the watchdog.
void collectively(const Team& team, const Path& path, const Path& name, std::string_view action,
                  const std::function<void()>& step) {
  if (team.size() == 1) return on_each_rank(team, name, step);
  double seconds = 0;
  team.together([&] { seconds = io_timeout(); });
  const std::string message = fmt::format(
      "adsweep: error: MPI-IO did not {} the new {} within {:g} s. Nothing stored is lost, and "
      "'adsweep merge --serial' merges without MPI-IO\n",
      action, printable(name.string()), seconds);
  // The launcher kills all ranks once one exits, so the others leave rank 0 time to speak.
  constexpr double time_to_speak = 10;
  constexpr int system_failure = 3;
  const Watchdog watchdog(seconds + (team.leads() ? 0 : time_to_speak), [&] {
    std::ignore = ::write(STDERR_FILENO, message.data(), message.size());
    ::unlink(path.c_str());
    std::_Exit(system_failure);
  });
  on_each_rank(team, name, step);
}

/// Tries what MPI-IO will need. Without locks, ROMIO aborts on NFS, and OMPIO writes unprotected.
void probe(const Descriptor& file, const Path& name) {
  std::array<char, 8> bytes{};
  struct flock lock {};
  lock.l_len = bytes.size();
  for (const int type : {F_RDLCK, F_UNLCK}) {
    lock.l_type = static_cast<short>(type);
    if (::fcntl(file.get(), F_SETLK, &lock) != 0) throw file_error("lock", name, errno);
  }
  if (::read(file.get(), bytes.data(), bytes.size()) < 0) throw file_error("read", name, errno);
}

/// In closing the file, rank 0 rewrites the superblock at its start. If that fails, HDF5 hangs.
void probe_superblock(const Team& team, const Descriptor& file, const Path& name) {
  if (!team.leads()) return;
  char first = 0;
  if (::pread(file.get(), &first, 1, 0) < 0 || ::pwrite(file.get(), &first, 1, 0) < 0)
    throw file_error("write", name, errno);
}

/// A network file system may report a failed write only to fsync or to close, and OMPIO drops the
/// error of its own close.
void settle(const Descriptor& file, const Path& name) {
  if ((::fsync(file.get()) != 0 && errno != EINVAL && errno != ENOTSUP) ||
      ::close(::dup(file.get())) != 0) {
    throw file_error("write", name, errno);
  }
}

}  // namespace

void write_on_all_ranks(const Team& team, const Path& path, const Path& name,
                        const std::function<void(hid_t)>& write) {
  const bool shared = team.size() > 1;
  // It is opened before the writes, since a descriptor is told only of later errors.
  Descriptor plain;
  on_each_rank(team, name, [&] {
    plain = open_file(path, O_RDWR);
    if (!plain) throw file_error("open", name, errno);
    if (!shared) return;
    probe(plain, name);
    probe_superblock(team, plain, name);
    if (team.leads()) settle(plain, name);
  });

  hdf5::Handle file;
  try {
    collectively(team, path, name, "open", [&] {
      file = hdf5::Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR,
                                  shared ? hdf5::access_on_all_ranks() : hdf5::access_list()));
    });
  } catch (...) {
    file.abandon();  // to close it, this rank would wait for those that could not open it
    throw;
  }

  std::exception_ptr failure;
  const auto attempt = [&](const std::function<void()>& step) {
    try {
      step();
    } catch (...) {
      if (!failure) failure = std::current_exception();
    }
  };
  attempt([&] { on_each_rank(team, name, [&] { write(file); }); });
  attempt([&] {
    if (shared) on_each_rank(team, name, [&] { probe_superblock(team, plain, name); });
    collectively(team, path, name, "close", [&] { file.close(); });
  });
  file.abandon();  // if it is still open, closing it would hang
  // An abandoned file must not keep the room that the next attempt needs.
  if (failure && team.leads()) std::ignore = ::ftruncate(plain.get(), 0);
  if (failure) std::rethrow_exception(failure);
  on_each_rank(team, name, [&] { settle(plain, name); });
}

}  // namespace adsweep::store
