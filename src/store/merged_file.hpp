#pragma once

#include <map>

#include "adsweep/base/files.hpp"
#include "adsweep/parallel/team.hpp"
#include "hdf5/layout.hpp"

namespace adsweep::store {

/// One file that the ranks write together, each a consecutive part. It has a temporary name until
/// it is published, and is removed if it never is. All but `publish` are collective.
///
/// Rank 0 lays the file out alone, so that all that is left for parallel HDF5 is to write elements.
class MergedFile {
 public:
  /// Calls its argument with each of this rank's records, in order.
  using Source = std::function<void(const std::function<void(Record)>&)>;

  /// `own` has counted this rank's records.
  MergedFile(const parallel::Team& team, Path target, const Census& own);
  MergedFile(const MergedFile&) = delete;
  MergedFile& operator=(const MergedFile&) = delete;
  ~MergedFile();

  [[nodiscard]] std::size_t rows() const { return shape_.lengths[rows_table]; }
  /// Writes the file, and reads it back. The attributes are those of rank 0.
  void write(const std::map<std::string, std::string>& attributes, const Source& source);
  /// Gives the file its final name. Only rank 0 calls this.
  void publish();

 private:
  /// The range of elements that a rank wrote at once, and their hash for reading back.
  struct Written {
    Extents from, to;
    std::uint64_t hash;
  };

  void lay_out(const std::map<std::string, std::string>& attributes) const;
  [[nodiscard]] std::vector<Written> write_own_part(hid_t file, const Source& source) const;
  void read_back(const std::vector<Written>& blocks) const;

  parallel::Team team_;
  Path target_, temporary_;
  Shape shape_;              ///< of the whole file
  Extents start_{}, end_{};  ///< of this rank's part
};

}  // namespace adsweep::store
