#include "library.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <mutex>

// H5Pset_file_locking came in 1.10.7 and in 1.12.1. The other releases heed only a variable.
#define HAS_LOCKING_PROPERTY \
  (H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0)))

namespace adsweep::store::hdf5 {
namespace {

void write_scalar(hid_t object, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

}  // namespace

void fail() {
  std::string cause = "HDF5 failed";
  const auto innermost = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  // If a system call failed, HDF5's message is long. Only errno and the system's text for it are
  // kept.
  constexpr std::string_view marker = "error message = '";
  constexpr std::string_view number_marker = "errno = ";
  int error_number = 0;
  if (const auto at = cause.find(number_marker); at != std::string::npos) {
    std::from_chars(cause.data() + at + number_marker.size(), cause.data() + cause.size(),
                    error_number);
  }
  if (const auto at = cause.find(marker); at != std::string::npos) {
    cause.erase(0, at + marker.size());
    cause.erase(std::min(cause.size(), cause.find('\'')));
  }
  throw Error(cause, error_number);
}

Handle access_list() {
  static std::once_flag once;
  std::call_once(once, [] {
#if !HAS_LOCKING_PROPERTY
    ::setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
    H5dont_atexit();  // its clean-up crashes on a file that could not be flushed
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  });
  Handle list(H5Pcreate(H5P_FILE_ACCESS));
  // This version of the format has checksums on its metadata.
  check(H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18));
#if HAS_LOCKING_PROPERTY
  check(H5Pset_file_locking(list, false, true));
#endif
  return list;
}

Handle access_for_reading() {
  Handle list = access_list();
  check(H5Pset_libver_bounds(list, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST));
  // HDF5's own h5clear opens a file that is cut short through this property.
  constexpr const char* skip_eof_check = "skip_eof_check";
  hbool_t skip = true;
  if (H5Pexist(list, skip_eof_check) > 0) check(H5Pset(list, skip_eof_check, &skip));
  return list;
}

Handle access_on_all_ranks() {
#ifdef H5_HAVE_PARALLEL
  Handle list = access_list();
  MPI_Info hints = MPI_INFO_NULL;
  MPI_Info_create(&hints);
  // Data sieving would read and rewrite the bytes of other ranks.
  MPI_Info_set(hints, "romio_ds_write", "disable");
  const herr_t status = H5Pset_fapl_mpio(list, MPI_COMM_WORLD, hints);
  MPI_Info_free(&hints);
  check(status);
  return list;
#else
  throw Error("this adsweep was built with a serial HDF5");
#endif
}

Slice::Slice(hid_t dataset, hsize_t first, hsize_t count)
    : memory(H5Screate_simple(1, &count, nullptr)), file(H5Dget_space(dataset)) {
  check(H5Sselect_hyperslab(file, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
}

Handle string_type(std::size_t bytes) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, std::max<std::size_t>(bytes, 1)));
  check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

void write_attribute(hid_t object, const char* name, long long value) {
  write_scalar(object, name, H5T_NATIVE_LLONG, &value);
}

void write_attribute(hid_t object, const char* name, const std::string& value) {
  write_scalar(object, name, string_type(value.size()), value.c_str());
}

void write_real_attribute(hid_t object, const char* name, double value) {
  write_scalar(object, name, H5T_NATIVE_DOUBLE, &value);
}

std::optional<long long> read_integer_attribute(hid_t object, const char* name) {
  if (check(H5Aexists(object, name)) == 0) return std::nullopt;
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) return std::nullopt;
  long long value = 0;
  check(H5Aread(attribute, H5T_NATIVE_LLONG, &value));
  return value;
}

std::string read_text_attribute(hid_t object, const char* name) {
  if (check(H5Aexists(object, name)) == 0) return "";
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0 ||
      H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) {
    return "";
  }
  std::string text(H5Tget_size(type), '\0');
  check(H5Aread(attribute, type, text.data()));
  text.erase(text.find_last_not_of('\0') + 1);
  return text;
}

}  // namespace adsweep::store::hdf5
