#pragma once

#include <optional>
#include <span>
#include <vector>

#include "adsweep/base/files.hpp"
#include "adsweep/store/record.hpp"

namespace adsweep::store {

/// The file of one task. Its name holds the id and the cause.
struct StoredTask {
  sweep::TaskId id = 0;
  tuning::Cause cause = tuning::Cause::none;

  friend bool operator<(const StoredTask& a, const StoredTask& b) { return a.id < b.id; }
};

/// The task files of a folder, sorted by id.
using Listing = std::vector<StoredTask>;

const StoredTask* find(const Listing& listing, sweep::TaskId id);

/// The sweep that a folder belongs to.
struct Manifest {
  tuning::Settings settings;
  std::vector<sweep::TaskId> ids;  ///< in the sweep's order
  std::string sweep;               ///< the bytes of its file
};

/// A results folder. Every file in it appears whole or not at all, so reading is always safe.
/// Only whoever holds its Lock may change it.
class Folder {
 public:
  explicit Folder(Path root) : root_(std::move(root)) {}

  [[nodiscard]] const Path& root() const { return root_; }
  [[nodiscard]] Path merged_file() const { return root_ / "results.h5"; }
  [[nodiscard]] Path sweep_file() const { return root_ / "sweep.json"; }
  [[nodiscard]] Path task_file(const StoredTask& task) const;
  /// A file of several tasks. Its name is a hash of its bytes, so no name is ever used twice.
  [[nodiscard]] Path batch_file(std::string_view name) const {
    return root_ / "tasks/batches" / name;
  }
  /// A file in state/, such as the manifest or the lock.
  [[nodiscard]] Path state_file(std::string_view name) const { return root_ / "state" / name; }

  /// Throws InputError unless a sweep has been run or submitted into it.
  void expect_results() const;
  void create() const;

  /// Throws DamagedFile or NewerFormat.
  [[nodiscard]] std::optional<Manifest> manifest() const;
  /// Makes this the folder's sweep. If the folder had another sweep file, that is kept in earlier/.
  void set_manifest(const Manifest& manifest) const;

  /// Lists the files of single tasks, after a tidy() if `tidy_first` is set. Batches and results.h5
  /// are left out: an Inventory covers those too.
  [[nodiscard]] Listing list(bool tidy_first = false) const;
  /// The names of the batches, sorted.
  [[nodiscard]] std::vector<std::string> list_batches() const;
  /// Removes what dead writers left behind, and nothing that adsweep did not make.
  void tidy() const;
  /// Removes the folders under tasks/ that hold nothing.
  void remove_empty_folders() const;

  /// Stores the record, and only then removes an earlier result of the task.
  void commit(const Record& record) const;
  /// Stores the records in one file, if there are any.
  void commit_batch(std::span<const Record> records) const;
  /// These check the file of one task, and `load` also reads it. Both throw DamagedFile or
  /// NewerFormat.
  void verify(const StoredTask& task) const;
  [[nodiscard]] Record load(const StoredTask& task, Detail detail) const;

  /// Moves a file into the sub-folder `shelf`, under a name that is free. Returns its new path.
  [[nodiscard]] Path set_aside(const Path& file, std::string_view shelf) const;
  /// Like set_aside, but it copies the file instead of moving it.
  [[nodiscard]] Path keep_copy(const Path& file, std::string_view shelf) const;

 private:
  Path root_;
};

}  // namespace adsweep::store
