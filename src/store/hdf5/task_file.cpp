#include "adsweep/store/task_file.hpp"

#include <fmt/format.h>

#include "adsweep/base/hash.hpp"
#include "adsweep/base/text.hpp"
#include "results_file.hpp"
#include "tables.hpp"

namespace adsweep::store {
namespace {

using hdf5::check;
using hdf5::Handle;

/// HDF5 wants a name even for a file in memory, and looks for it on disk. This one cannot exist.
constexpr const char* no_file = "/dev/null/task";

std::string trailer(std::string_view image, int version, sweep::TaskId id) {
  return fmt::format("\nadsweep {:04} {:016x}\n", version, hash(image, id));
}

Handle access_in_memory() {
  constexpr std::size_t growth = 1U << 16U;
  Handle access = hdf5::access_list();
  check(H5Pset_fapl_core(access, growth, false));
  return access;
}

/// Keeps the file in `image`, where it outlives being closed. In HDF5 1.10 the image of a file that
/// is still open has a wrong checksum.
Handle access_into(std::string& image) {
  H5FD_file_image_callbacks_t callbacks{};
  callbacks.image_realloc = [](void* /*old*/, std::size_t size, H5FD_file_image_op_t /*op*/,
                               void* data) -> void* {
    auto* bytes = static_cast<std::string*>(data);
    bytes->resize(size);
    return bytes->data();
  };
  callbacks.image_free = [](void* /*old*/, H5FD_file_image_op_t /*op*/, void* /*data*/) {
    return herr_t{0};
  };
  callbacks.udata_copy = [](void* data) { return data; };
  callbacks.udata_free = [](void* /*data*/) { return herr_t{0}; };
  callbacks.udata = &image;
  Handle access = access_in_memory();
  check(H5Pset_file_image_callbacks(access, &callbacks));
  return access;
}

Handle open_image(std::string_view bytes) {
  const Handle access = access_in_memory();
  // HDF5 copies the bytes and does not change them.
  check(H5Pset_file_image(access, const_cast<char*>(bytes.data()), bytes.size()));
  return Handle(H5Fopen(no_file, H5F_ACC_RDONLY, access));
}

DamagedFile damaged(const std::string& source, std::string_view why) {
  return DamagedFile{fmt::format("{} is damaged: {}", printable(source), why)};
}

}  // namespace

std::string encode_batch(std::span<const Record> records) {
  std::string image;
  Handle file(H5Fcreate(no_file, H5F_ACC_TRUNC, H5P_DEFAULT, access_into(image)));
  Census census;
  for (const Record& record : records) census.include(record);
  const Shape shape = census.shape(census.totals());
  create_tables(file, shape);
  Tables(file, shape).write(pack(shape, records, {}));
  check(H5Fflush(file, H5F_SCOPE_GLOBAL));
  const auto size = check(H5Fget_file_image(file, nullptr, 0));
  file.close();
  image.resize(size);
  return image;
}

std::string encode_task_file(const Record& record) {
  const std::string image = encode_batch({&record, 1});
  return image + trailer(image, format_version, record.id);
}

void verify_task_file(std::string_view bytes, sweep::TaskId id, const std::string& source) {
  const std::size_t length = trailer("", 0, 0).size();
  for (int version = format_version; version >= 1 && bytes.size() > length; --version) {
    if (bytes.ends_with(trailer(bytes.substr(0, bytes.size() - length), version, id))) return;
  }
  try {
    // A later format may end differently, but it will still have the attribute.
    const ResultsFile probe(open_image(bytes), source);
  } catch (const hdf5::Error&) {
    throw damaged(source, "it is cut short, or no HDF5 file");
  }
  throw damaged(source, "its checksum does not match");
}

Record decode_task_file(std::string_view bytes, sweep::TaskId id, const std::string& source,
                        Detail detail) {
  verify_task_file(bytes, id, source);
  try {
    return ResultsFile(open_image(bytes), source).read(0, detail);
  } catch (const hdf5::Error& error) {
    throw damaged(source, error.what());
  }
}

}  // namespace adsweep::store
