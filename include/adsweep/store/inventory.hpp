#pragma once

#include <memory>
#include <span>

#include "adsweep/store/results.hpp"

namespace adsweep::store {

class ResultsFile;

/// One stored copy of a task's result.
struct Copy {
  /// `file` says where the copy lies: in results.h5, in the task's own file, or in the batch
  /// Files::batches[file - first_batch].
  enum : std::uint32_t { merged, own_file, first_batch };

  sweep::TaskId id = 0;
  std::uint32_t file = own_file;
  std::uint32_t position = 0;  ///< the number of its row in that file
  std::uint32_t index = 0;     ///< the task's index in the sweep; Inventory::select sets it
  std::uint32_t revision = 0;
  tuning::Cause cause = tuning::Cause::none;
  bool due_again = false;  ///< see is_due_again
  bool unchecked = false;  ///< see lacks_cross_check
};

/// The files that copies refer to.
struct Files {
  Folder folder;
  std::vector<std::string> batches{};
  /// results.h5 as it was when its rows were counted, for a merge may replace it at any time.
  std::shared_ptr<ResultsFile> merged{};

  [[nodiscard]] Path path_of(const Copy& copy) const;
};

/// What a folder holds. Every command takes its answer from here.
///
/// A task may have several copies: in results.h5, in a file of its own, and in batches. A copy that
/// is ok comes first, and then the one of the highest revision. File times play no part. Rows are
/// checked against their checksums, but series and the other lists are not read.
class Inventory {
 public:
  enum class Scope {
    quick,      ///< opens no batch that a sound results.h5 holds in full
    all_copies  ///< opens every batch
  };

  /// Surveys the folder for the sweep that it holds. `notify` hears of any damage. Throws
  /// NewerFormat and SystemError.
  Inventory(const Folder& folder, Scope scope, const Notify& notify);
  /// Surveys the folder for the given sweep, whether or not that is the folder's own.
  Inventory(const Folder& folder, std::optional<Manifest> manifest, Scope scope,
            const Notify& notify);

  [[nodiscard]] const Files& files() const { return files_; }
  [[nodiscard]] const std::optional<Manifest>& manifest() const { return manifest_; }
  /// The sweep file as UTF-8, or as results.h5 has it if the sweep is unknown.
  [[nodiscard]] std::string sweep_text() const;
  /// The sweep's tasks in order, or every stored task if the sweep is unknown.
  [[nodiscard]] const std::vector<sweep::TaskId>& tasks() const;

  /// The copies of all tasks, whether they are in the sweep or not, sorted by id.
  [[nodiscard]] std::span<const Copy> all_copies() const { return copies_; }
  /// The copies of one task, the best first. Of equally good ones, that in results.h5 comes last.
  [[nodiscard]] std::span<const Copy> copies(sweep::TaskId id) const;
  /// The best copy, unless there is none or the task is due again.
  [[nodiscard]] const Copy* done(sweep::TaskId id) const;
  /// The task's row in results.h5, if that is as good as its best copy.
  [[nodiscard]] const Copy* merged_copy(sweep::TaskId id) const;
  /// Appends the copies of tasks()[index] in the order to try them. With `quickest`, results.h5
  /// comes first where it is as good as any.
  void select(std::size_t index, bool quickest, std::vector<Copy>& selection) const;

  /// Whether results.h5 is sound, was written for this sweep, and holds the best copy of each of
  /// its tasks that has one.
  [[nodiscard]] bool is_merged() const;
  [[nodiscard]] bool merged_is_damaged() const { return merged_is_damaged_; }
  /// One entry for each task file or batch in which damage was seen. Files::path_of gives its path.
  [[nodiscard]] const std::vector<Copy>& damaged_files() const { return damaged_files_; }
  /// The tasks that damage has left with no copy, now or before the last merge. Where damage hides
  /// which tasks a file held, every task of the sweep that has no copy counts.
  [[nodiscard]] std::vector<sweep::TaskId> lost() const;
  /// What to tell the user if results are lost, and else "".
  [[nodiscard]] std::string loss() const;
  /// Leaves out rows of results.h5 that have turned out to be damaged.
  void forget_merged_rows(std::vector<std::uint32_t> positions);

 private:
  void survey(Scope scope, const Notify& notify);
  /// Returns the names of the batches that results.h5 holds in full.
  std::string add_merged_file(const Notify& notify);
  bool add_rows(ResultsFile& file, std::uint32_t number, const Notify& notify);
  void add_task_files(const Listing& listing, Scope scope, const Notify& notify);
  void sort();

  Files files_;
  std::optional<Manifest> manifest_;
  std::vector<sweep::TaskId> stored_tasks_, lost_before_merge_;
  std::vector<Copy> copies_, damaged_files_;
  /// The copies whose id has the leading bits b begin at starts_[b]. Ids are hashes, so this finds
  /// a task in constant time.
  std::vector<std::uint32_t> starts_;
  unsigned shift_ = 0;
  std::string merged_sweep_;
  bool merged_is_damaged_ = false;
};

/// Tells the user that so many tasks are lost, and what to do. Zero stands for an unknown number.
std::string describe_loss(const Path& source, std::size_t tasks);

/// Reads the copies that an Inventory lists.
class Reader {
 public:
  /// `notify` hears of each damaged file once.
  Reader(Files files, Notify notify);

  /// Throws DamagedFile.
  Record load(const Copy& copy, Detail detail);
  /// `selection` must have the copies of each task side by side. For each task in turn, this calls
  /// `visit` with the record of the first undamaged copy, and with that copy. If all are damaged,
  /// `visit` gets no record, and the task's first copy.
  void for_each(std::span<const Copy> selection, Detail detail,
                const std::function<void(std::optional<Record>, const Copy&)>& visit);

 private:
  Files files_;
  Notify notify_;
  std::shared_ptr<ResultsFile> batch_;  ///< the one that was read last
  std::uint32_t batch_number_ = 0;
  std::vector<Path> reported_;
};

}  // namespace adsweep::store
