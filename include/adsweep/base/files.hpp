#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "adsweep/base/errors.hpp"

namespace adsweep {

using Path = std::filesystem::path;

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return fd_; }
  explicit operator bool() const { return fd_ >= 0; }

 private:
  int fd_;
};

/// "cannot <action> <path>: <what errno says>", with advice if the disk is full.
SystemError file_error(std::string_view action, const Path& path, int error_number);

/// The file's bytes, but at most `limit` + 1 of them; nothing if it does not exist.
std::optional<std::string> read_bytes(const Path& path, std::size_t limit = std::size_t{1} << 32U);

/// Reads a file that the user has named. Throws InputError if it cannot be read or is larger than
/// `limit` bytes.
std::string read_input(const Path& path, std::size_t limit);

/// Like open(2) with O_CLOEXEC, but it tries again after ESTALE, which NFS may give in passing.
Descriptor open_file(const Path& path, int flags);

/// Waits a little and returns true if a call that failed with this errno is worth another attempt.
/// `attempt` counts from 0.
bool may_pass(int error_number, int attempt);

void make_folder(const Path& path);

/// The names in a folder, or none if there is no such folder. If the listing fails midway it throws
/// SystemError, and never returns only some of the names.
std::vector<std::string> list_folder(const Path& path);

/// Flushes a file, or a folder's entries, to the disk.
void sync_file(const Path& path);

/// Like rename(2): returns false, with errno set, on failure. NFS may report ENOENT for a rename
/// that it has done, which counts as success here.
bool rename_file(const Path& from, const Path& to);

/// A hidden name beside `path`, which no other process uses: .NAME.PID.TIME.part.
Path temporary_name(const Path& path);
/// Whether temporary_name made this name, or MPI-IO made it for a lock beside such a file.
bool is_temporary(std::string_view file_name);

/// Flushes a whole file to the disk and gives it its final name.
void publish(const Path& temporary, const Path& path);

/// Writes under a temporary name and renames, so that `path` is never partly written. With
/// `durable` the data reach the disk first.
void write_atomically(const Path& path, std::string_view bytes, bool durable = true);

}  // namespace adsweep
