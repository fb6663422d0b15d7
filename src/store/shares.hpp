#pragma once

#include "adsweep/parallel/team.hpp"
#include "adsweep/store/inventory.hpp"

namespace adsweep::store {

/// One rank's part of some copies.
struct Share {
  Files files;
  std::vector<Copy> copies;
};

/// Deals rank 0's copies out in consecutive parts, and keeps those of one task together.
/// Collective; the arguments of the other ranks matter only for the folder.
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
