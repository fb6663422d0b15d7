#include "ranks.hpp"

#include "adsweep/dispatch/session.hpp"
#include "adsweep/dispatch/stop.hpp"
#include "console.hpp"

namespace adsweep::cli {

int on_all_ranks(const std::function<int(const store::Team&)>& command) {
  dispatch::listen_for_signals();
  const dispatch::Session session;
  const store::Team team;
  const int code = guarded([&] { return command(team); }, team.leads());
  return team.leads() ? code : success;
}

}  // namespace adsweep::cli
