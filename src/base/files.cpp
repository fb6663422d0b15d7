#include "adsweep/base/files.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <memory>
#include <system_error>
#include <thread>

#include "adsweep/base/text.hpp"

namespace adsweep {
namespace {

constexpr std::string_view temporary_suffix = ".part";
constexpr std::size_t time_digits = 16;

void rename_into_place(const Path& temporary, const Path& path) {
  if (!rename_file(temporary, path)) throw file_error("write", path, errno);
}

void flush(const Descriptor& file, const Path& path) {
  // Some file systems cannot sync at all, which is no fault. Any other error is a failed write.
  if (::fsync(file.get()) != 0 && errno != EINVAL && errno != ENOTSUP) {
    throw file_error("write", path, errno);
  }
}

/// Removes a dot and the characters of `alphabet` after it from the end. Returns their number.
std::size_t take_last_field(std::string_view& name, std::string_view alphabet) {
  const std::size_t dot = name.find_last_not_of(alphabet);
  if (dot == std::string_view::npos || name[dot] != '.') return 0;
  const std::size_t length = name.size() - dot - 1;
  name = name.substr(0, dot);
  return length;
}

/// Returns 0, or the errno of the failure.
int try_to_list(const Path& path, std::vector<std::string>& names) {
  // std::filesystem is several times slower on 100,000 names.
  const std::unique_ptr<DIR, int (*)(DIR*)> stream(::opendir(path.c_str()), ::closedir);
  if (!stream) return errno == ENOENT || errno == ENOTDIR ? 0 : errno;
  while (true) {
    errno = 0;
    const dirent* entry = ::readdir(stream.get());
    if (entry == nullptr) return errno == ENOENT ? 0 : errno;
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
}

/// Returns 0, or the errno of the failure.
int try_to_read(const Path& path, std::size_t limit, std::string& bytes) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!file || ::fstat(file.get(), &status) != 0) return errno;
  bytes.resize(std::min(limit, static_cast<std::size_t>(status.st_size)) + 1);
  std::size_t size = 0;
  while (size <= limit) {
    // A pipe has no size, so the buffer may have to grow.
    if (size == bytes.size()) bytes.resize(std::min(limit, 2 * size + 4095) + 1);
    const ssize_t got = ::read(file.get(), bytes.data() + size, bytes.size() - size);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) return errno;
    size += std::max<ssize_t>(got, 0);
  }
  bytes.resize(size);
  return 0;
}

}  // namespace

bool may_pass(int error_number, int attempt) {
  constexpr int most_attempts = 6;  // the waits add up to 0.6 s
  if ((error_number != ESTALE && error_number != EINTR) || attempt >= most_attempts) return false;
  std::this_thread::sleep_for(std::chrono::milliseconds(10 << attempt));
  return true;
}

Descriptor open_file(const Path& path, int flags) {
  for (int attempt = 0;; ++attempt) {
    Descriptor file(::open(path.c_str(), flags | O_CLOEXEC, 0666));
    if (file || !may_pass(errno, attempt)) return file;
  }
}

bool rename_file(const Path& from, const Path& to) {
  struct stat before {};
  const bool existed = ::lstat(from.c_str(), &before) == 0;
  for (int attempt = 0; ::rename(from.c_str(), to.c_str()) != 0; ++attempt) {
    const int error = errno;
    struct stat after {};
    if (existed && ::lstat(to.c_str(), &after) == 0 && after.st_ino == before.st_ino) break;
    errno = error;
    if (!may_pass(error, attempt)) return false;
  }
  return true;
}

std::vector<std::string> list_folder(const Path& path) {
  for (int attempt = 0;; ++attempt) {
    std::vector<std::string> names;
    const int error = try_to_list(path, names);
    if (error == 0) return names;
    if (!may_pass(error, attempt)) throw file_error("list", path, error);
  }
}

void sync_file(const Path& path) {
  const Descriptor file = open_file(path, O_RDONLY);
  if (!file) throw file_error("write", path, errno);
  flush(file, path);
}

Descriptor::~Descriptor() {
  if (fd_ >= 0) ::close(fd_);
}

SystemError file_error(std::string_view action, const Path& path, int error_number) {
  const bool full = error_number == ENOSPC || error_number == EDQUOT || error_number == EFBIG;
  return SystemError{fmt::format(
      "cannot {} {}: {}{}", action, printable(path.string()),
      std::generic_category().message(error_number),
      full ? ". The disk or a quota is full. Nothing stored is lost: make room and run again"
           : "")};
}

std::optional<std::string> read_bytes(const Path& path, std::size_t limit) {
  std::string bytes;
  for (int attempt = 0;; ++attempt) {
    const int error = try_to_read(path, limit, bytes);
    if (error == 0) return bytes;
    if (error == ENOENT) return std::nullopt;
    if (!may_pass(error, attempt)) throw file_error("read", path, error);
  }
}

std::string read_input(const Path& path, std::size_t limit) {
  try {
    auto bytes = read_bytes(path, limit);
    if (!bytes) throw file_error("read", path, ENOENT);
    if (bytes->size() > limit) {
      throw InputError(fmt::format("{} is too large; the limit is {} MB", printable(path.string()),
                                   limit >> 20U));
    }
    return std::move(*bytes);
  } catch (const SystemError& error) {
    throw InputError(error.what());
  }
}

void make_folder(const Path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) throw file_error("create the folder", path, error.value());
}

Path temporary_name(const Path& path) {
  const auto now = std::chrono::system_clock::now().time_since_epoch().count();
  return path.parent_path() / fmt::format(".{}.{}.{:016x}{}", path.filename().string(), ::getpid(),
                                          now, temporary_suffix);
}

bool is_temporary(std::string_view file_name) {
  const std::size_t suffix = file_name.rfind(temporary_suffix);
  if (!file_name.starts_with('.') || suffix == std::string_view::npos) return false;
  const std::string_view rest = file_name.substr(suffix + temporary_suffix.size());
  if (!rest.empty() && !rest.ends_with(".lock") && !rest.starts_with(".locktest.")) return false;
  std::string_view name = file_name.substr(0, suffix);
  return take_last_field(name, "0123456789abcdef") == time_digits &&
         take_last_field(name, "0123456789") > 0 && name.size() > 1;
}

void publish(const Path& temporary, const Path& path) {
  const Descriptor file = open_file(temporary, O_RDWR);
  if (!file) throw file_error("write", path, errno);
  flush(file, path);
  rename_into_place(temporary, path);
}

void write_atomically(const Path& path, std::string_view bytes, bool durable) {
  const Path temporary = temporary_name(path);
  const Descriptor file = open_file(temporary, O_WRONLY | O_CREAT | O_EXCL);
  if (!file) throw file_error("write", path, errno);
  try {
    while (!bytes.empty()) {
      const ssize_t written = ::write(file.get(), bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) throw file_error("write", path, errno);
      bytes.remove_prefix(std::max<ssize_t>(written, 0));
    }
    if (durable) flush(file, path);
    rename_into_place(temporary, path);
  } catch (const SystemError&) {
    ::unlink(temporary.c_str());
    throw;
  }
}

}  // namespace adsweep
