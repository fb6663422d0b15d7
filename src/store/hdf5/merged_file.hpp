#pragma once

#include <functional>

#include "adsweep/base/files.hpp"
#include "layout.hpp"

namespace adsweep::store {

/// Reads results.h5, or any other file of its layout. Throws DamagedFile or NewerFormat.
class MergedFile {
 public:
  explicit MergedFile(const Path& path);

  std::int64_t rows();
  /// Calls visit(position, record) for each row, a block at a time.
  void for_each_row(const std::function<void(std::int64_t, Record)>& visit);
  Record read(std::int64_t position, Detail detail);
  /// See Tables::read_back.
  std::uint64_t read_back(const Extents& from, const Extents& to);

 private:
  template <class Call>
  auto guarded(const Call& call);

  Path path_;
  hdf5::Handle file_;
  std::optional<Tables> tables_;
};

}  // namespace adsweep::store
