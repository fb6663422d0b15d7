#include "adsweep/dispatch/status.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "adsweep/base/text.hpp"
#include "adsweep/store/inventory.hpp"
#include "adsweep/store/lock.hpp"

namespace adsweep::dispatch {
namespace {

void count(FolderStatus& status, const store::StoredTask& task, bool unchecked) {
  if (unchecked) ++status.unchecked;
  ++status.progress.done;
  if (task.cause != tuning::Cause::none) ++status.progress.failed;
  auto& group = status.causes.at(static_cast<std::size_t>(task.cause));
  if (group.count++ == 0) group.example = task.id;
}

store::Notify note_damage(FolderStatus& status) {
  return [&status](const std::string& message) { status.damage.push_back(message); };
}

FolderStatus status_of_file(const Path& file) {
  FolderStatus status;
  const bool whole = store::read_results(
      file, store::Detail::row,
      [&](const store::Record& row) {
        count(status, {row.id, row.result.row.cause}, lacks_cross_check(row));
      },
      note_damage(status));
  if (!whole) status.loss = store::describe_loss(file, 0);
  status.progress.total = status.progress.done;
  status.progress.seconds_left = 0;
  status.merged = true;
  return status;
}

}  // namespace

FolderStatus read_status(const Path& source) {
  std::error_code error;
  if (std::filesystem::is_regular_file(source, error)) return status_of_file(source);
  const store::Folder folder(source);
  folder.expect_results();
  FolderStatus status;
  const store::Inventory inventory(folder, store::Inventory::Scope::quick, note_damage(status));
  status.loss = inventory.loss();
  Progress& progress = status.progress;
  progress.total = inventory.tasks().size();
  for (const sweep::TaskId id : inventory.tasks()) {
    if (const store::Copy* copy = inventory.done(id))
      count(status, {id, copy->cause}, copy->unchecked);
  }
  const double pace =
      parse_number(read_bytes(folder.state_file("pace")).value_or("")).value_or(missing);
  progress.seconds_left = progress.done == progress.total
                              ? 0
                              : pace * static_cast<double>(progress.total - progress.done);
  status.merged = inventory.is_merged();
  status.writer = store::Lock::holder(folder);
  status.job = job_of(folder);
  return status;
}

void publish_pace(const store::Folder& folder, const Progress& progress) {
  const Path path = folder.state_file("pace");
  if (progress.done >= progress.total || std::isnan(progress.seconds_left)) {
    ::unlink(path.c_str());
    return;
  }
  const double seconds_per_task =
      progress.seconds_left / static_cast<double>(progress.total - progress.done);
  try {
    write_atomically(path, fmt::format("{}\n", seconds_per_task), false);
  } catch (const SystemError&) {
    return;  // the workers will meet the same fault, and report it
  }
}

}  // namespace adsweep::dispatch
