#pragma once

#include <set>

#include "adsweep/store/folder.hpp"

/// A task that was under way when a run died is a suspect. Most are innocent, as most deaths come
/// from outside. So a suspect is not blamed but run in a child process, which can die alone.
namespace adsweep::dispatch {

/// Notes on disk which task a rank is working on.
class Logbook {
 public:
  Logbook(const store::Folder& folder, int rank);
  Logbook(const Logbook&) = delete;
  Logbook& operator=(const Logbook&) = delete;
  /// Removes the note: whatever else ended the work, it was no death.
  ~Logbook();

  void note(sweep::TaskId id);

 private:
  Path path_;
  Descriptor file_;
};

/// The tasks that dead runs left noted, and that are still `pending`. They stay suspects until
/// then.
std::set<sweep::TaskId> collect_suspects(const store::Folder& folder,
                                         const std::function<bool(sweep::TaskId)>& pending);

/// Runs `work`, which returns a number below 64, in a child process that makes no MPI call. If the
/// child dies several times in a row, returns nothing and says how in `death`. `poll` is called in
/// this process, and may throw.
std::optional<int> run_isolated(const std::function<int()>& work, const std::function<void()>& poll,
                                std::string& death);

}  // namespace adsweep::dispatch
