#pragma once

/// Writing the tables of a file. It is the same code in memory, on disk and through MPI-IO.

#include "layout.hpp"

namespace adsweep::store {

/// Creates the tables of a new file at their full size, and the attributes that say what made it.
/// Writing their elements then changes none of the file's metadata.
void create_tables(hid_t file, const Shape& shape);

/// The tables of a file, open for writing. Under MPI-IO no call is collective.
class Tables {
 public:
  Tables(hid_t file, const Shape& shape);

  void write(const Block& block) const;

 private:
  std::array<hdf5::Handle, table_names.size()> datasets_, types_;
};

}  // namespace adsweep::store
