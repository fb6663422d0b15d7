#include "adsweep/store/folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "adsweep/base/hash.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/store/task_file.hpp"

namespace adsweep::store {
namespace {

namespace fs = std::filesystem;
using tuning::Cause;
using tuning::cause_infos;

constexpr std::size_t id_length = 16;
constexpr std::string_view extension = ".h5";

bool is_hexadecimal(std::string_view text) {
  return text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

/// Reads the id and the cause from a file's name. Any name that Folder::task_file would not give is
/// refused, as the file may be the user's.
std::optional<StoredTask> parse_name(std::string_view name) {
  if (!name.ends_with(extension)) return std::nullopt;
  name.remove_suffix(extension.size());
  const auto id = sweep::parse_id(name.substr(0, id_length));
  if (!id || !is_hexadecimal(name.substr(0, id_length))) return std::nullopt;
  name.remove_prefix(id_length);
  if (name.empty()) return StoredTask{*id, Cause::none};
  for (std::size_t i = 1; i < cause_infos.size(); ++i) {
    if (name[0] == '.' && cause_infos[i].name == name.substr(1)) {
      return StoredTask{*id, static_cast<Cause>(i)};
    }
  }
  return std::nullopt;
}

/// The folders under tasks/ that hold the files of single tasks.
std::vector<std::string> list_shards(const Folder& folder) {
  std::vector<std::string> names = list_folder(folder.root() / "tasks");
  std::erase_if(names,
                [](const std::string& name) { return name.size() != 2 || !is_hexadecimal(name); });
  return names;
}

void remove_temporaries(const Path& folder, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (is_temporary(name)) ::unlink((folder / name).c_str());
  }
}

/// Leaves one file for each task in the listing, and with `tidy` removes the others from disk. A
/// task has two files if a retry died between storing its result and removing the old one.
void keep_latest(const Folder& folder, Listing& listing, bool tidy) {
  const auto rank = [&](const StoredTask& task) {
    try {
      return std::tuple(true, task.cause == Cause::none, folder.load(task, Detail::row).revision,
                        task.cause);
    } catch (const DamagedFile&) {
      return std::tuple(false, false, std::int64_t{0}, task.cause);
    }
  };
  std::size_t kept = 0;
  for (StoredTask task : listing) {
    if (kept == 0 || listing[kept - 1].id != task.id) {
      listing[kept++] = task;
      continue;
    }
    if (rank(task) > rank(listing[kept - 1])) std::swap(task, listing[kept - 1]);
    if (tidy && task.cause != listing[kept - 1].cause) ::unlink(folder.task_file(task).c_str());
  }
  listing.resize(kept);
}

/// A name in the sub-folder `shelf`. It does not end in .h5, so a search for results passes it by.
Path free_name(const Folder& folder, const Path& file, std::string_view shelf) {
  make_folder(folder.root() / shelf);
  for (int n = 1;; ++n) {
    Path target = folder.root() / shelf / fmt::format("{}.{}", file.filename().string(), n);
    std::error_code error;
    if (!fs::exists(fs::symlink_status(target, error))) return target;
  }
}

}  // namespace

const StoredTask* find(const Listing& listing, sweep::TaskId id) {
  const auto found = std::partition_point(listing.begin(), listing.end(),
                                          [&](const StoredTask& task) { return task.id < id; });
  return found != listing.end() && found->id == id ? &*found : nullptr;
}

Path Folder::task_file(const StoredTask& task) const {
  const std::string id = sweep::to_string(task.id);
  return root_ / fmt::format("tasks/{}/{}{}{}{}", id.substr(0, 2), id,
                             task.cause == Cause::none ? "" : ".", info_of(task.cause).name,
                             extension);
}

void Folder::expect_results() const {
  std::error_code error;
  if (!fs::is_directory(root_, error)) {
    throw InputError(fmt::format("{} is no folder, or does not exist", printable(root_.string())));
  }
  for (const Path& sign : {root_ / "tasks", root_ / "state", merged_file()}) {
    if (fs::exists(sign, error)) return;
  }
  throw InputError(fmt::format("{} holds no results of adsweep", printable(root_.string())));
}

void Folder::create() const {
  make_folder(root_);
  make_folder(root_ / "state");
  make_folder(root_ / "tasks");
}

// The manifest is a line of JSON, a line for each id, and then the sweep file.
std::optional<Manifest> Folder::manifest() const {
  const Path path = state_file("manifest");
  const auto bytes = read_bytes(path);
  if (!bytes) return std::nullopt;
  const DamagedFile damaged(printable(path.string()) +
                            " is damaged; a run of the sweep rebuilds it");
  try {
    std::string_view rest = *bytes;
    const auto header = nlohmann::json::parse(rest.substr(0, rest.find('\n')));
    const long long version = header.at("format_version");
    if (version > format_version) throw NewerFormat(path.string(), version);
    Manifest manifest;
    for (const auto& info : tuning::setting_infos) {
      double& setting = manifest.settings.*info.member;
      setting = header.at("settings").value(std::string(info.key), setting);
    }
    rest.remove_prefix(rest.find('\n') + 1);
    for (std::size_t left = header.at("tasks"); left > 0; --left) {
      const auto id = sweep::parse_id(rest.substr(0, id_length));
      if (!id || rest.size() <= id_length) throw DamagedFile(damaged);
      manifest.ids.push_back(*id);
      rest.remove_prefix(id_length + 1);
    }
    if (rest.size() != header.at("sweep_bytes")) throw DamagedFile(damaged);
    manifest.sweep = rest;
    return manifest;
  } catch (const nlohmann::json::exception&) {
    throw DamagedFile(damaged);
  }
}

void Folder::set_manifest(const Manifest& manifest) const {
  nlohmann::ordered_json header{{"format_version", format_version},
                                {"tasks", manifest.ids.size()},
                                {"sweep_bytes", manifest.sweep.size()}};
  for (const auto& info : tuning::setting_infos) {
    header["settings"][std::string(info.key)] = manifest.settings.*info.member;
  }
  std::string bytes = header.dump() + '\n';
  for (const sweep::TaskId id : manifest.ids) bytes.append(sweep::to_string(id)).push_back('\n');
  bytes += manifest.sweep;

  if (const auto copy = read_bytes(sweep_file()); copy != manifest.sweep) {
    if (copy) std::ignore = keep_copy(sweep_file(), "earlier");
    write_atomically(sweep_file(), manifest.sweep);
  }
  if (read_bytes(state_file("manifest")) != bytes) write_atomically(state_file("manifest"), bytes);
}

Listing Folder::list(bool tidy_first) const {
  if (tidy_first) {
    for (const char* name : {".", "state", "earlier", "tasks/batches"}) {
      remove_temporaries(root_ / name, list_folder(root_ / name));
    }
  }
  Listing listing;
  for (const std::string& shard : list_shards(*this)) {
    const std::vector<std::string> names = list_folder(root_ / "tasks" / shard);
    if (tidy_first) remove_temporaries(root_ / "tasks" / shard, names);
    for (const std::string& name : names) {
      const auto task = parse_name(name);
      if (task && name.starts_with(shard)) listing.push_back(*task);
    }
  }
  std::sort(listing.begin(), listing.end());
  keep_latest(*this, listing, tidy_first);
  return listing;
}

std::vector<std::string> Folder::list_batches() const {
  std::vector<std::string> names = list_folder(batch_file(""));
  std::erase_if(names, [](const std::string& name) {
    const auto parsed = parse_name(name);
    return !parsed || parsed->cause != Cause::none;
  });
  std::sort(names.begin(), names.end());
  return names;
}

void Folder::tidy() const { std::ignore = list(true); }

void Folder::remove_empty_folders() const {
  for (const std::string& shard : list_shards(*this)) ::rmdir((root_ / "tasks" / shard).c_str());
  ::rmdir(batch_file("").c_str());
}

void Folder::commit_batch(std::span<const Record> records) const {
  if (records.empty()) return;
  const std::string bytes = encode_batch(records);
  const Path path = batch_file(fmt::format("{:016x}{}", hash(bytes), extension));
  make_folder(path.parent_path());
  write_atomically(path, bytes);
}

void Folder::commit(const Record& record) const {
  const Cause cause = record.result.row.cause;
  const Path path = task_file({record.id, cause});
  make_folder(path.parent_path());
  write_atomically(path, encode_task_file(record));
  for (std::size_t other = 1; other < cause_infos.size(); ++other) {
    if (static_cast<Cause>(other) != cause)
      ::unlink(task_file({record.id, static_cast<Cause>(other)}).c_str());
  }
}

void Folder::verify(const StoredTask& task) const {
  const Path path = task_file(task);
  const auto bytes = read_bytes(path);
  if (!bytes) throw VanishedFile(path.string());
  verify_task_file(*bytes, task.id, path.string());
}

Record Folder::load(const StoredTask& task, Detail detail) const {
  Path path = task_file(task);
  auto bytes = read_bytes(path);
  // A retry may have replaced it since it was listed.
  for (std::size_t other = 0; !bytes && other < cause_infos.size(); ++other) {
    bytes = read_bytes(path = task_file({task.id, static_cast<Cause>(other)}));
  }
  if (!bytes) throw VanishedFile(task_file(task).string());
  return decode_task_file(*bytes, task.id, path.string(), detail);
}

Path Folder::set_aside(const Path& file, std::string_view shelf) const {
  Path target = free_name(*this, file, shelf);
  if (!rename_file(file, target)) throw file_error("move aside", file, errno);
  return target;
}

Path Folder::keep_copy(const Path& file, std::string_view shelf) const {
  Path target = free_name(*this, file, shelf);
  if (::link(file.c_str(), target.c_str()) == 0) return target;
  // Some file systems have no hard links.
  const Path temporary = temporary_name(target);
  std::error_code error;
  if (!fs::copy_file(file, temporary, error)) {
    ::unlink(temporary.c_str());
    throw file_error("write", target, error.value());
  }
  publish(temporary, target);
  return target;
}

}  // namespace adsweep::store
