#pragma once

#include <map>

#include "adsweep/base/files.hpp"
#include "adsweep/parallel/team.hpp"
#include "hdf5/layout.hpp"

namespace adsweep::store {

/// One file that the ranks write together, each a consecutive part. It has a temporary name until
/// it is published, and is removed if it never is. All but `publish` are collective.
///
/// Rank 0 lays the file out with HDF5, and each rank then writes its elements with plain pwrite.
/// Parallel HDF5 and MPI-IO are not used: when a write fails on one rank they leave the others
/// waiting for ever, and without file locks ROMIO aborts.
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
  /// Writes the file, and reads it back. The attributes are those of rank 0.
  void write(const std::map<std::string, std::string>& attributes, const Source& source);
  /// Gives the file its final name. Only rank 0 calls this.
  void publish();

 private:
  /// The range of elements that a rank wrote at once, and their hash for reading back.
  struct Block {
    Extents from, to;
    std::uint64_t hash;
  };

  /// Returns the byte at which each table begins.
  [[nodiscard]] Extents lay_out(const std::map<std::string, std::string>& attributes) const;
  [[nodiscard]] std::vector<Block> write_own_part(const Extents& offsets,
                                                  const Source& source) const;

  parallel::Team team_;
  Path target_, temporary_;
  Shape shape_;              ///< of the whole file
  Extents start_{}, end_{};  ///< of this rank's part
};

}  // namespace adsweep::store
