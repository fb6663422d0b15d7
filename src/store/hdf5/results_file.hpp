#pragma once

#include <sys/stat.h>

#include <functional>

#include "adsweep/base/files.hpp"
#include "layout.hpp"

namespace adsweep::store {

/// The part of a row that says which result it is.
struct RowKey {
  sweep::TaskId id = 0;
  tuning::Cause cause = tuning::Cause::none;
  tuning::Settings settings;
  std::int64_t revision = 0, failed_budgets = 0;
  bool unchecked = false;  ///< see lacks_cross_check
};

/// Reads any file of the layout: results.h5, a batch or the file of one task.
///
/// Calls throw DamagedFile if the bytes are wrong, and a plain SystemError if they cannot be read,
/// so that a failing file system is never taken for damage. Opening may throw NewerFormat.
/// Of a file that is cut short, the tasks that lie wholly before the cut can be read.
///
/// On NFS a descriptor can go stale, and the file is then opened again. If another has taken its
/// name meanwhile, that call and all later ones throw VanishedFile.
class ResultsFile {
 public:
  explicit ResultsFile(const Path& path);
  /// Takes over a file that is open in memory. `source` names it in messages.
  ResultsFile(hdf5::Handle file, std::string source);

  [[nodiscard]] std::int64_t rows();
  [[nodiscard]] bool is_cut_short() const { return cut_short_; }
  [[nodiscard]] bool was_replaced() const { return replaced_; }
  /// "" if the file has no such attribute.
  [[nodiscard]] std::string attribute(const char* name);

  /// Calls visit(position, key) for each sound row, and `damaged` for each other one.
  void for_each_key(const std::function<void(std::int64_t, const RowKey&)>& visit,
                    const std::function<void(const DamagedFile&)>& damaged);
  Record read(std::int64_t position, Detail detail);
  /// A hash of these elements of each table in turn.
  std::uint64_t read_back(const Extents& from, const Extents& to);

 private:
  struct Table {
    hdf5::Handle dataset, type;
    Compound compound;
    std::vector<Compound::Place> places;  ///< of the fields of the table's struct
    std::size_t stride = 0;
    std::int64_t length = 0;
    haddr_t offset = HADDR_UNDEF;  ///< in the file, if the elements lie there as they do in memory
  };

  template <class Call>
  auto guarded(const Call& call);
  [[nodiscard]] DamagedFile damage(std::string_view why) const;
  void check_version();
  void open_on_disk();
  Table& open(std::size_t table);
  void expect_whole(const StoredRow& row);
  std::string read_bytes(std::size_t table, std::int64_t first, std::int64_t count);

  std::string source_;
  hdf5::Handle file_;
  int descriptor_ = -1;                ///< HDF5's own, for a file on disk
  std::optional<struct stat> status_;  ///< of a file on disk, when it was first opened
  bool stale_ = false, replaced_ = false, cut_short_ = false;
  std::array<Table, table_names.size()> tables_;
};

}  // namespace adsweep::store
