#include "adsweep/store/lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <condition_variable>
#include <sstream>

#include "adsweep/base/text.hpp"

namespace adsweep::store {
namespace {

using namespace std::chrono_literals;

constexpr auto heartbeat_interval = 2s;
/// A live holder touches its file within this time. That includes a holder of release 1.0, whose
/// interval was 5 s.
constexpr auto longest_watch = 7s;
/// A holder on another host counts as dead if it has not touched its file for this long. The time
/// is generous because a file server may be slow.
constexpr auto longest_silence = 60s;
/// How long to wait for a lock that is held. Its holder may be a run that is just ending, or the
/// submit that queued this job.
constexpr auto patience = 1500ms;

/// Returns the start time of a process, or "" if it is dead. The start time distinguishes it from a
/// later process with the same pid.
std::string birth_of(const std::string& pid) {
  constexpr int fields_to_start_time = 19;
  std::string status;
  try {
    status = read_bytes(Path("/proc") / pid / "stat").value_or("");
  } catch (const SystemError&) {
    return "";
  }
  std::istringstream fields(status.substr(status.rfind(')') + 1));
  std::string field;
  fields >> field;
  if (field == "Z") return "";
  for (int i = 0; i < fields_to_start_time; ++i) fields >> field;
  return field;
}

/// The inode distinguishes a lock file from its copy in a copied folder, which nobody holds.
std::string inode_of(const Path& path) {
  struct stat status {};
  return ::stat(path.c_str(), &status) == 0 ? std::to_string(status.st_ino) : "";
}

struct Signature {
  std::string host, pid, birth, job, inode;

  static Signature own(const Path& path) {
    std::array<char, 256> host{};
    ::gethostname(host.data(), host.size() - 1);
    const std::string pid = std::to_string(::getpid());
    const char* job = std::getenv("SLURM_JOB_ID");
    const char* restarts = std::getenv("SLURM_RESTART_COUNT");
    return {host.data(), pid, birth_of(pid),
            job == nullptr ? "" : fmt::format("{}/{}", job, restarts != nullptr ? restarts : "0"),
            inode_of(path)};
  }
  static Signature read(const Path& path) {
    std::istringstream lines(read_bytes(path).value_or(""));
    Signature s;
    for (auto* field : {&s.host, &s.pid, &s.birth, &s.job, &s.inode}) std::getline(lines, *field);
    return s;
  }
  [[nodiscard]] std::string text() const {
    return fmt::format("{}\n{}\n{}\n{}\n{}\n", host, pid, birth, job, inode);
  }
  [[nodiscard]] std::string job_id() const { return job.substr(0, job.find('/')); }
  [[nodiscard]] std::string describe() const {
    if (host.empty()) return "a process that is just starting";
    return printable(fmt::format("process {} on {}{}", pid, host,
                                 job.empty() ? "" : fmt::format(" (SLURM job {})", job_id())));
  }
};

/// When the file was last touched. Opening it makes NFS ask the server.
std::optional<std::chrono::nanoseconds> touch_time(const Path& path) {
  const Descriptor file = open_file(path, O_RDONLY);
  struct stat status {};
  if (!file || ::fstat(file.get(), &status) != 0) return std::nullopt;
  return std::chrono::seconds(status.st_mtim.tv_sec) +
         std::chrono::nanoseconds(status.st_mtim.tv_nsec);
}

/// Watches the file for some seconds, and returns whether it was touched. This works even if the
/// clocks of the hosts disagree.
bool has_heartbeat(const Path& path) {
  const auto before = touch_time(path);
  const auto end = std::chrono::steady_clock::now() + longest_watch;
  while (std::chrono::steady_clock::now() < end) {
    std::this_thread::sleep_for(100ms);
    if (touch_time(path) != before) return true;
  }
  return false;
}

/// A holder on another host looks dead if its last touch is long ago by our clock, or far ahead.
/// With `watch` that is checked by waiting for a touch, since the clocks may differ.
bool is_alive(const Signature& holder, const Path& path, bool watch) {
  const Signature own = Signature::own(path);
  if (holder.host.empty()) return false;
  if (holder.host == own.host) {
    return holder.inode == own.inode && !holder.birth.empty() &&
           birth_of(holder.pid) == holder.birth;
  }
  if (!own.job.empty() && holder.job_id() == own.job_id() && holder.job != own.job) {
    return false;  // The holder was this same job, before it was requeued.
  }
  const auto touched = touch_time(path);
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  if (touched && std::chrono::abs(now - *touched) < longest_silence) return true;
  return watch && has_heartbeat(path);
}

}  // namespace

Lock::Lock(const Folder& folder, std::string_view name) {
  const Path path = folder.state_file(name);
  file_ = open_file(path, O_RDWR | O_CREAT);
  if (!file_) throw file_error("write to", folder.root(), errno);
  const std::string own = Signature::own(path).text();
  const auto try_to_take = [&] {
    const bool locked = ::flock(file_.get(), LOCK_EX | LOCK_NB) == 0;
    if (!locked && errno == EWOULDBLOCK) return false;
    advisory_ = !locked;
    if (is_alive(Signature::read(path), path, true)) return false;
    if (::pwrite(file_.get(), own.data(), own.size(), 0) != std::ssize(own) ||
        ::ftruncate(file_.get(), std::ssize(own)) != 0) {
      throw file_error("write", path, errno);
    }
    ::fsync(file_.get());
    // If two runs sign at once, both then read the later signature, and only its run goes on.
    if (advisory_) std::this_thread::sleep_for(200ms);
    return Signature::read(path).text() == own;
  };
  for (const auto give_up = std::chrono::steady_clock::now() + patience; !try_to_take();) {
    if (std::chrono::steady_clock::now() > give_up) {
      throw SystemError(fmt::format(
          "{} is locked by {}, and only one run may write to a folder. Wait for it, or stop it; "
          "the lock of a dead run clears by itself within a minute",
          printable(folder.root().string()), Signature::read(path).describe()));
    }
    std::this_thread::sleep_for(50ms);
  }
  heartbeat_ = std::jthread([fd = file_.get()](const std::stop_token& stop) {
    std::mutex mutex;
    std::condition_variable_any wake;
    std::unique_lock lock(mutex);
    while (!wake.wait_for(lock, stop, heartbeat_interval, [&] { return stop.stop_requested(); })) {
      ::futimens(fd, nullptr);
    }
  });
}

Lock::~Lock() {
  heartbeat_ = {};
  // The file stays: removing it would let two runs lock two different files.
  std::ignore = ::ftruncate(file_.get(), 0);
}

std::optional<std::string> Lock::holder(const Folder& folder) {
  const Path path = folder.state_file("lock");
  const Signature signature = Signature::read(path);
  if (!is_alive(signature, path, false)) return std::nullopt;
  return signature.describe();
}

}  // namespace adsweep::store
