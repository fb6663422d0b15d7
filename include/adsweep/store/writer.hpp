#pragma once

#include "adsweep/store/folder.hpp"

namespace adsweep::store {

/// A sweep of up to this many tasks has a file for each. A larger one is stored in batches.
inline constexpr std::size_t most_task_files = 1000;

/// Stores the results of one worker, each at once or gathered into batches. Times are in seconds,
/// on any steady clock. What is gathered is lost unless `commit` is called in the end.
class Writer {
 public:
  /// A batch is committed this long after its first task began. That leaves a second for the gaps
  /// between calls of commit_if_due, so a kill costs a worker at most 10 s of finished work.
  static constexpr double longest_wait = 9;
  /// The first batch waits less, so that the user soon sees either results or that the folder
  /// cannot be written.
  static constexpr double first_wait = 1;

  Writer(Folder folder, std::size_t tasks_in_sweep);

  /// Takes the result of a task that began at the time `start`.
  void add(Record record, double start);
  /// Commits what has waited long enough. Call it often, during tasks and between them.
  void commit_if_due(double now);
  void commit();

 private:
  Folder folder_;
  bool batches_;
  std::vector<Record> records_;
  std::size_t bytes_ = 0;
  double wait_ = first_wait;
  double due_ = infinity;
};

}  // namespace adsweep::store
