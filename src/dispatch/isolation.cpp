#include "isolation.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <sstream>

#include "adsweep/parallel/team.hpp"
#include "child_signal.hpp"

namespace adsweep::dispatch {
namespace {

constexpr std::string_view logbook_prefix = "working-";
constexpr int most_deaths = 3;
/// The exit code of a child that could not store its result. It has written the reason to its
/// message file.
constexpr int failed_exit = 100;

/// Ends the child if it is still there when the parent stops waiting.
class Child {
 public:
  explicit Child(pid_t pid) : pid_(pid) {}
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (pid_ <= 0) return;
    ::kill(pid_, SIGKILL);
    ::waitpid(pid_, nullptr, 0);
  }

  int wait(const std::function<void()>& poll) {
    int status = 0;
    parallel::wait_until([&] {
      poll();
      const pid_t ended = ::waitpid(pid_, &status, WNOHANG);
      if (ended < 0 && errno != EINTR) {
        pid_ = 0;
        throw file_error("wait for", "a child process", errno);
      }
      return ended == pid_;
    });
    pid_ = 0;
    return status;
  }

 private:
  pid_t pid_;
};

[[noreturn]] void be_child(const std::function<int()>& work, pid_t parent,
                           const Descriptor& message) {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (::getppid() != parent) ::_exit(failed_exit);
  try {
    ::_exit(work());
  } catch (const std::exception& error) {
    std::ignore = ::write(message.get(), error.what(), std::strlen(error.what()));
    ::_exit(failed_exit);
  }
}

}  // namespace

Logbook::Logbook(const store::Folder& folder, int rank)
    : path_(folder.state_file(fmt::format("{}{}", logbook_prefix, rank))) {}

Logbook::~Logbook() {
  if (file_) ::unlink(path_.c_str());
}

void Logbook::note(sweep::TaskId id) {
  if (!file_) file_ = open_file(path_, O_WRONLY | O_CREAT);
  const std::string text = sweep::to_string(id);
  if (!file_ || ::pwrite(file_.get(), text.data(), text.size(), 0) != std::ssize(text)) {
    throw file_error("write", path_, errno);
  }
}

std::set<sweep::TaskId> collect_suspects(const store::Folder& folder,
                                         const std::function<bool(sweep::TaskId)>& pending) {
  const Path list = folder.state_file("suspects");
  std::vector<Path> logbooks;
  std::string text = read_bytes(list).value_or("");
  if (!text.empty()) logbooks.push_back(list);
  for (const std::string& name : list_folder(list.parent_path())) {
    if (!name.starts_with(logbook_prefix) ||
        name.find_first_not_of("0123456789", logbook_prefix.size()) != std::string::npos) {
      continue;
    }
    logbooks.push_back(folder.state_file(name));
    text.append("\n").append(read_bytes(logbooks.back()).value_or(""));
  }
  std::set<sweep::TaskId> suspects;
  std::istringstream words(text);
  text.clear();
  for (std::string word; words >> word;) {
    const auto id = sweep::parse_id(word);
    if (id && pending(*id) && suspects.insert(*id).second) text.append(word).append("\n");
  }
  if (!suspects.empty()) write_atomically(list, text);
  for (const Path& path : logbooks) {
    if (path != list || suspects.empty()) ::unlink(path.c_str());
  }
  return suspects;
}

std::optional<int> run_isolated(const std::function<int()>& work, const std::function<void()>& poll,
                                std::string& death) {
  const DefaultChildSignal child_signal;
  for (int attempt = 0; attempt < most_deaths; ++attempt) {
    const Descriptor message(::memfd_create("message", MFD_CLOEXEC));
    const pid_t parent = ::getpid();
    const pid_t pid = ::fork();
    if (pid < 0) throw file_error("start", "a child process", errno);
    if (pid == 0) be_child(work, parent, message);
    const int status = Child(pid).wait(poll);
    if (WIFEXITED(status) && WEXITSTATUS(status) != failed_exit) return WEXITSTATUS(status);
    if (WIFEXITED(status)) {
      throw SystemError(read_bytes(fmt::format("/proc/self/fd/{}", message.get())).value_or(""));
    }
    death = fmt::format("{} times in a row, last by signal {} ({})", most_deaths, WTERMSIG(status),
                        ::strsignal(WTERMSIG(status)));
  }
  return std::nullopt;
}

}  // namespace adsweep::dispatch
