#include "tables.hpp"

#include <algorithm>
#include <numeric>

#include "adsweep/base/version.hpp"

namespace adsweep::store {

using hdf5::check;
using hdf5::Handle;

void create_tables(hid_t file, const Shape& shape) {
  hdf5::write_attribute(file, "format_version", format_version);
  hdf5::write_attribute(file, "program", "adsweep");
  hdf5::write_attribute(file, "version", std::string(version()));
  hdf5::write_attribute(file, "commit", std::string(commit()));
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(creation, false));
  check(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  check(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  // The rows come first and the largest table last, so that a file cut short loses fewest tasks.
  std::array<std::size_t, table_names.size()> order{};
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin() + 1, order.end(),
                   [&](std::size_t a, std::size_t b) { return shape.bytes(a) < shape.bytes(b); });
  for (const std::size_t i : order) {
    // h5repack cannot compress a file that has an empty table, and these usually would be.
    if (i >= texts_table && shape.lengths[i] == 0) continue;
    const auto length = static_cast<hsize_t>(shape.lengths[i]);
    const Handle space(H5Screate_simple(1, &length, nullptr));
    Handle(H5Dcreate2(file, table_names[i], shape.types[i].type(), space, H5P_DEFAULT, creation,
                      H5P_DEFAULT))
        .close();
  }
}

Tables::Tables(hid_t file, const Shape& shape) {
  for (std::size_t i = 0; i < table_names.size(); ++i) {
    // Under MPI-IO, opening an empty table tries to allocate it, which is collective.
    if (shape.lengths[i] == 0) continue;
    datasets_[i] = Handle(H5Dopen2(file, table_names[i], H5P_DEFAULT));
    types_[i] = shape.types[i].type();
  }
}

void Tables::write(const Block& block) const {
  for (std::size_t i = 0; i < table_names.size(); ++i) {
    if (block.bytes[i].empty()) continue;
    const hdf5::Slice slice(datasets_[i], block.from[i], block.to[i] - block.from[i]);
    check(H5Dwrite(datasets_[i], types_[i], slice.memory, slice.file, H5P_DEFAULT,
                   block.bytes[i].data()));
  }
}

}  // namespace adsweep::store
