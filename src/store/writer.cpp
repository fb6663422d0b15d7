#include "adsweep/store/writer.hpp"

#include "hdf5/layout.hpp"

namespace adsweep::store {
namespace {

/// A batch is committed early once it has this many bytes. That bounds a worker's memory when tasks
/// are very quick: a commit needs about four times the size of its batch.
constexpr std::size_t largest_batch = std::size_t{32} << 20U;

std::size_t bytes_of(const Record& record) {
  std::size_t bytes = sizeof record + record.profile.size();
  visit_lists(record, [&]<class T>(int /*table*/, const std::vector<T>& list) {
    bytes += list.size() * sizeof(T);
  });
  return bytes;
}

}  // namespace

Writer::Writer(Folder folder, std::size_t tasks_in_sweep)
    : folder_(std::move(folder)), batches_(tasks_in_sweep > most_task_files) {}

void Writer::add(Record record, double start) {
  if (!batches_) return folder_.commit(record);
  if (records_.empty()) due_ = start + wait_;
  bytes_ += bytes_of(record);
  records_.push_back(std::move(record));
  if (bytes_ > largest_batch) commit();
}

void Writer::commit_if_due(double now) {
  if (now >= due_) commit();
}

void Writer::commit() {
  if (records_.empty()) return;
  folder_.commit_batch(records_);
  records_.clear();
  bytes_ = 0;
  wait_ = longest_wait;
  due_ = infinity;
}

}  // namespace adsweep::store
