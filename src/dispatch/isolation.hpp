#pragma once

#include <set>

#include "adsweep/store/folder.hpp"

/// A task that was under way when a run died is called a suspect, since it may have caused the
/// crash. Most runs die for other reasons, such as a kill or a failed node. So a suspect is
/// computed again, in a child process whose crash does not end the run.
namespace adsweep::dispatch {

/// Notes on disk which task a rank is working on.
class Logbook {
 public:
  Logbook(const store::Folder& folder, int rank);
  Logbook(const Logbook&) = delete;
  Logbook& operator=(const Logbook&) = delete;
  /// Removes the note. A process that gets this far has not crashed, so its task is no suspect.
  ~Logbook();

  void note(sweep::TaskId id);

 private:
  Path path_;
  Descriptor file_;
};

/// Returns the tasks that dead runs left noted and that are still `pending`. They are stored in
/// state/suspects, and stay there until they have a result.
std::set<sweep::TaskId> collect_suspects(const store::Folder& folder,
                                         const std::function<bool(sweep::TaskId)>& pending);

/// Runs `work`, which returns a number below 64, in a child process that makes no MPI call. If the
/// child dies several times in a row, returns nothing and says how in `death`. `poll` is called in
/// this process, and may throw.
std::optional<int> run_isolated(const std::function<int()>& work, const std::function<void()>& poll,
                                std::string& death);

}  // namespace adsweep::dispatch
