#include "adsweep/base/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <system_error>

#include "adsweep/base/text.hpp"

namespace adsweep {
namespace {

constexpr std::string_view temporary_suffix = ".part";

void rename_into_place(const Path& temporary, const Path& path) {
  if (::rename(temporary.c_str(), path.c_str()) != 0) throw file_error("write", path, errno);
}

void flush(const Descriptor& file, const Path& path) {
  // Some file systems cannot sync at all; a delayed write error is another matter.
  if (::fsync(file.get()) != 0 && errno != EINVAL && errno != ENOTSUP) {
    throw file_error("write", path, errno);
  }
}

}  // namespace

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
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file && errno == ENOENT) return std::nullopt;
  struct stat status {};
  if (!file || ::fstat(file.get(), &status) != 0) throw file_error("read", path, errno);
  std::string bytes(std::min(limit, static_cast<std::size_t>(status.st_size)) + 1, '\0');
  std::size_t size = 0;
  while (size <= limit) {
    if (size == bytes.size()) bytes.resize(std::min(limit + 1, 2 * size + 4096));  // a pipe
    const ssize_t got = ::read(file.get(), bytes.data() + size, bytes.size() - size);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) throw file_error("read", path, errno);
    size += std::max<ssize_t>(got, 0);
  }
  bytes.resize(size);
  return bytes;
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
  return path.parent_path() /
         fmt::format(".{}.{}.{:x}{}", path.filename().string(), ::getpid(), now, temporary_suffix);
}

bool is_temporary(std::string_view file_name) {
  return file_name.starts_with('.') && file_name.find(temporary_suffix) != std::string_view::npos;
}

void publish(const Path& temporary, const Path& path) {
  const Descriptor file(::open(temporary.c_str(), O_RDWR | O_CLOEXEC));
  if (!file) throw file_error("write", path, errno);
  flush(file, path);
  rename_into_place(temporary, path);
}

void write_atomically(const Path& path, std::string_view bytes, bool durable) {
  const Path temporary = temporary_name(path);
  const Descriptor file(::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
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
