#include "adsweep/dispatch/status.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/store/lock.hpp"
#include "adsweep/store/merge.hpp"
#include "plan.hpp"

namespace adsweep::dispatch {
namespace {

void count(FolderStatus& status, const store::StoredTask& task) {
  ++status.progress.done;
  if (task.cause != tuning::Cause::none) ++status.progress.failed;
  auto& group = status.causes.at(static_cast<std::size_t>(task.cause));
  if (group.count++ == 0) group.example = task.id;
}

store::Listing list_merged(const Path& file) {
  store::Listing listing;
  store::read_results(file, store::Detail::row,
                      [&](const store::Record& row) {
                        listing.push_back({row.id, row.result.row.cause});
                      },
                      {});
  std::sort(listing.begin(), listing.end());
  return listing;
}

FolderStatus status_of_merged(const Path& file) {
  FolderStatus status;
  for (const store::StoredTask& task : list_merged(file)) count(status, task);
  status.progress.total = status.progress.done;
  status.progress.seconds_left = 0;
  status.merged = true;
  return status;
}

}  // namespace

FolderStatus read_status(const Path& source) {
  std::error_code error;
  if (std::filesystem::is_regular_file(source, error)) return status_of_merged(source);
  const store::Folder folder(source);
  folder.expect_results();
  store::Listing listing = folder.list();
  const auto manifest = recover_manifest(folder, listing, [](const std::string& /*unused*/) {});
  if (listing.empty() && std::filesystem::is_regular_file(folder.merged_file(), error)) {
    if (!manifest) return status_of_merged(folder.merged_file());
    listing = list_merged(folder.merged_file());
  }

  FolderStatus status;
  Progress& progress = status.progress;
  if (manifest) {
    progress.total = manifest->ids.size();
    if (std::filesystem::exists(folder.state_file(new_budgets), error)) {
      std::erase_if(listing, [&](const store::StoredTask& task) {
        try {
          return ran_out_of_other_budgets(folder, task, manifest->settings);
        } catch (const store::DamagedFile&) {
          return true;
        }
      });
    }
    for (const sweep::TaskId id : manifest->ids) {
      if (const auto* task = find(listing, id)) count(status, *task);
    }
  } else {
    progress.total = listing.size();
    for (const store::StoredTask& task : listing) count(status, task);
  }
  const double pace =
      parse_number(read_bytes(folder.state_file("pace")).value_or("")).value_or(missing);
  progress.seconds_left = progress.done == progress.total
                              ? 0
                              : pace * static_cast<double>(progress.total - progress.done);
  status.merged = store::is_merged(folder, progress.done);
  status.writer = store::Lock::holder(folder);
  status.job = job_of(folder);
  return status;
}

void publish_pace(const store::Folder& folder, const Progress& progress) {
  if (progress.done >= progress.total || std::isnan(progress.seconds_left)) return;
  const double seconds_per_task =
      progress.seconds_left / static_cast<double>(progress.total - progress.done);
  try {
    write_atomically(folder.state_file("pace"), fmt::format("{}\n", seconds_per_task), false);
  } catch (const SystemError&) {
    return;  // the workers will meet the same fault, and report it
  }
}

}  // namespace adsweep::dispatch
