#include "shares.hpp"

#include <set>
#include <sstream>

#include "adsweep/base/text.hpp"
#include "adsweep/store/upkeep.hpp"

namespace adsweep::store {

Files broadcast(const parallel::Team& team, Files files) {
  std::istringstream names(team.broadcast(join(files.batches, "\n")));
  files.batches.clear();
  for (std::string name; std::getline(names, name);) files.batches.push_back(name);
  return files;
}

Share deal(const parallel::Team& team, const Files& files, std::vector<Copy> copies) {
  if (team.size() == 1) return {files, std::move(copies)};
  std::vector<std::string> parts;
  for (std::size_t first = 0; team.leads() && std::ssize(parts) < team.size();) {
    std::size_t last = std::max(first, copies.size() * (parts.size() + 1) / team.size());
    while (last > 0 && last < copies.size() && copies[last].id == copies[last - 1].id) ++last;
    parts.emplace_back(reinterpret_cast<const char*>(copies.data() + first),
                       (last - first) * sizeof(Copy));
    first = last;
  }
  copies = std::vector<Copy>();
  return {broadcast(team, files), parallel::from_bytes<Copy>(team.scatter(std::move(parts)))};
}

Notify Messages::collector() {
  return [this](const std::string& message) { lines_.append(message).push_back('\n'); };
}

void Messages::deliver(const parallel::Team& team, const Notify& notify) const {
  std::istringstream lines(join(team.gather(lines_), ""));
  team.together([&] {
    std::set<std::string> told;
    for (std::string line; team.leads() && std::getline(lines, line);) {
      if (told.insert(line).second) tell(notify, line);
    }
  });
}

}  // namespace adsweep::store
