#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <charconv>
#include <csignal>

#include "adsweep/store/merge.hpp"

namespace adsweep::store {
namespace {

/// The file that a signal removes. Of several at a time, only the first is so guarded.
std::atomic<const char*> guarded_file{nullptr};

void remove_and_die(int signal) {
  if (const char* path = guarded_file) ::unlink(path);
  std::ignore = std::signal(signal, SIG_DFL);
  std::ignore = std::raise(signal);
}

void remove_abandoned(const Path& target) {
  const std::string prefix = "." + target.filename().string() + ".";
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(
           target.has_parent_path() ? target.parent_path() : ".", ignored)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(prefix) || !is_temporary(name)) continue;
    // After the prefix come PID.TIME.part, unless the file is that of a longer name.
    const std::string_view rest = std::string_view(name).substr(prefix.size());
    pid_t writer = 0;
    std::from_chars(rest.data(), rest.data() + rest.size(), writer);
    if (std::count(rest.begin(), rest.end(), '.') == 2 && writer > 0 && ::kill(writer, 0) != 0 &&
        errno == ESRCH) {
      ::unlink(entry.path().c_str());
    }
  }
}

}  // namespace

TemporaryFile::TemporaryFile(const Path& target) : path_(temporary_name(target)) {
  remove_abandoned(target);
  const char* none = nullptr;
  if (!guarded_file.compare_exchange_strong(none, path_.c_str())) return;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction before {};
    ::sigaction(signal, nullptr, &before);
    if (before.sa_handler != SIG_DFL) continue;  // the program has its own use for it
    std::ignore = std::signal(signal, remove_and_die);
    signals_.push_back(signal);
  }
}

TemporaryFile::~TemporaryFile() {
  ::unlink(path_.c_str());
  for (const int signal : signals_) std::ignore = std::signal(signal, SIG_DFL);
  const char* own = path_.c_str();
  guarded_file.compare_exchange_strong(own, nullptr);
}

}  // namespace adsweep::store
