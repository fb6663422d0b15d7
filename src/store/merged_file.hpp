#pragma once

#include <map>

#include "adsweep/base/files.hpp"
#include "adsweep/parallel/team.hpp"
#include "hdf5/layout.hpp"

namespace adsweep::store {

/// Whether every rank can lock, sync and reserve room in a file beside `path`. MPI-IO may abort
/// without the first, and hang or crash on a disk that fills without the last. Collective.
bool suits_mpi_io(const parallel::Team& team, const Path& path);

/// One file that the ranks write together, each a consecutive part. It has a temporary name until
/// it is published, and is removed if it never is. All but `publish` are collective.
class MergedFile {
 public:
  /// Calls its argument with each of this rank's records, in order.
  using Source = std::function<void(const std::function<void(Record)>&)>;

  /// `own` is the shape of this rank's records.
  MergedFile(const parallel::Team& team, Path target, Shape own);
  MergedFile(const MergedFile&) = delete;
  MergedFile& operator=(const MergedFile&) = delete;
  ~MergedFile();

  [[nodiscard]] std::size_t rows() const { return shape_.lengths[0]; }
  /// Writes the file, and reads it back. The attributes must be the same on every rank.
  void write(const std::map<std::string, std::string>& attributes, const Source& source);
  /// For rank 0.
  void publish();

 private:
  /// What one call to HDF5 wrote.
  struct Block {
    Extents from, to;
    std::uint64_t hash;
  };

  void create(const std::map<std::string, std::string>& attributes) const;
  [[nodiscard]] hdf5::Handle open() const;
  std::vector<Block> write_own_part(TableWriter& tables, const Source& source) const;

  parallel::Team team_;
  Path target_, temporary_;
  Shape shape_;              ///< of the whole file
  Extents start_{}, end_{};  ///< of this rank's part
};

}  // namespace adsweep::store
