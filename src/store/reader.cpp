#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "adsweep/base/text.hpp"
#include "adsweep/store/inventory.hpp"
#include "hdf5/results_file.hpp"

namespace adsweep::store {

Reader::Reader(Files files, Notify notify) : files_(std::move(files)), notify_(std::move(notify)) {}

Record Reader::load(const Copy& copy, Detail detail) {
  if (copy.file == Copy::own_file) return files_.folder.load({copy.id, copy.cause}, detail);
  std::shared_ptr<ResultsFile>& file = copy.file == Copy::merged ? files_.merged : batch_;
  if (copy.file != Copy::merged && std::exchange(batch_number_, copy.file) != copy.file)
    file.reset();
  if (!file) file = std::make_shared<ResultsFile>(files_.path_of(copy));
  Record record = file->read(copy.position, detail);
  if (record.id != copy.id) {
    throw SystemError(printable(files_.path_of(copy).string()) + " changed while it was read");
  }
  return record;
}

void Reader::for_each(std::span<const Copy> selection, Detail detail,
                      const std::function<void(std::optional<Record>, const Copy&)>& visit) {
  // Neighbours in a sweep lie in the batches of many workers. So as to open each batch seldom, a
  // block of tasks, some tens of megabytes at most, is read in the order of its files.
  const std::size_t block = detail == Detail::row ? 8192 : 512;
  const auto attempt = [&](const Copy& copy) -> std::optional<Record> {
    try {
      return load(copy, detail);
    } catch (const VanishedFile&) {
      return std::nullopt;
    } catch (const DamagedFile& damage) {
      const Path path = files_.path_of(copy);
      if (std::find(reported_.begin(), reported_.end(), path) != reported_.end())
        return std::nullopt;
      reported_.push_back(path);
      tell(notify_, damage.what());
      return std::nullopt;
    }
  };
  std::vector<std::span<const Copy>> tasks;
  std::vector<std::optional<Record>> records;
  while (!selection.empty()) {
    tasks.clear();
    while (!selection.empty() && tasks.size() < block) {
      std::size_t count = 1;
      while (count < selection.size() && selection[count].id == selection[0].id) ++count;
      tasks.push_back(selection.first(count));
      selection = selection.subspan(count);
    }
    std::vector<std::size_t> order(tasks.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
      return tasks[a][0].file < tasks[b][0].file;
    });
    records.resize(tasks.size());
    for (const std::size_t i : order) records[i] = attempt(tasks[i][0]);
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      std::size_t used = 0;
      while (!records[i] && used + 1 < tasks[i].size()) records[i] = attempt(tasks[i][++used]);
      const Copy& copy = tasks[i][records[i] ? used : 0];
      visit(std::move(records[i]), copy);
    }
  }
}

}  // namespace adsweep::store
