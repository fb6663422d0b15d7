#pragma once

#include "adsweep/parallel/team.hpp"
#include "adsweep/store/inventory.hpp"

namespace adsweep::store {

/// The stored copies that one rank is to read, and the files in which they lie.
struct Share {
  Files files;
  std::vector<Copy> copies;
};

/// Deals rank 0's copies out in consecutive parts, and keeps those of one task together.
/// All ranks must call this. Of the arguments of the other ranks, only files.folder is used.
Share deal(const parallel::Team& team, const Files& files, std::vector<Copy> copies);

/// Gathers what the ranks have to say, for rank 0 to tell the user.
class Messages {
 public:
  [[nodiscard]] Notify collector();
  /// Tells each different message once. Collective.
  void deliver(const parallel::Team& team, const Notify& notify) const;

 private:
  std::string lines_;
};

}  // namespace adsweep::store
