#pragma once

#include <hdf5.h>

#include <optional>
#include <string>
#include <utility>

#include "adsweep/base/errors.hpp"

namespace adsweep::store::hdf5 {

/// A failed call, with the innermost cause that the library gives.
class Error : public SystemError {
 public:
  explicit Error(const std::string& cause, int errno_value = 0)
      : SystemError(cause), error_number(errno_value) {}

  int error_number;  ///< the errno if a system call failed, and else zero
};

[[noreturn]] void fail();

template <class Status>
Status check(Status status) {
  if (status < 0) fail();
  return status;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  /// Unlike the destructor, this reports a failure to flush.
  void close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }
  /// Leaves the object open for ever.
  void abandon() { id_ = H5I_INVALID_HID; }
  operator hid_t() const { return id_; }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// File access that takes no locks, since NFS and Lustre often have none, and that HDF5 1.8 reads.
/// Every use of the library begins here.
Handle access_list();

/// Like access_list, but for a file of any version of HDF5's format, whole or cut short.
Handle access_for_reading();
/// Like access_list, but through MPI-IO on all ranks. Throws Error if HDF5 is serial.
Handle access_on_all_ranks();

#ifdef H5_HAVE_PARALLEL
inline constexpr bool is_parallel = true;
#else
inline constexpr bool is_parallel = false;
#endif

/// The dataspaces that select `count` elements of a one-dimensional dataset.
struct Slice {
  Slice(hid_t dataset, hsize_t first, hsize_t count);

  Handle memory, file;
};

Handle string_type(std::size_t bytes);

void write_attribute(hid_t object, const char* name, long long value);
void write_attribute(hid_t object, const char* name, const std::string& value);
void write_real_attribute(hid_t object, const char* name, double value);
std::optional<long long> read_integer_attribute(hid_t object, const char* name);
/// "" if there is no such attribute of fixed length.
std::string read_text_attribute(hid_t object, const char* name);

}  // namespace adsweep::store::hdf5
