#include "adsweep/store/folder.hpp"

#include <dirent.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>

#include "adsweep/base/text.hpp"
#include "adsweep/store/task_file.hpp"

namespace adsweep::store {
namespace {

namespace fs = std::filesystem;
using tuning::Cause;
using tuning::cause_infos;

constexpr std::size_t id_length = 16;
constexpr std::string_view extension = ".h5";

/// readdir, as std::filesystem is several times slower on 100,000 names.
void for_each_name(const Path& folder, const auto& visit) {
  const std::unique_ptr<DIR, int (*)(DIR*)> stream(::opendir(folder.c_str()), ::closedir);
  if (!stream) {
    if (errno == ENOENT || errno == ENOTDIR) return;
    throw file_error("list", folder, errno);
  }
  while (const dirent* entry = ::readdir(stream.get())) visit(std::string_view(entry->d_name));
}

std::optional<StoredTask> parse_name(std::string_view name) {
  if (!name.ends_with(extension)) return std::nullopt;
  name.remove_suffix(extension.size());
  const auto id = sweep::parse_id(name.substr(0, id_length));
  if (!id) return std::nullopt;
  name.remove_prefix(std::min(name.size(), id_length + 1));
  for (std::size_t i = 0; i < cause_infos.size(); ++i) {
    if (cause_infos[i].name == name) return StoredTask{*id, static_cast<Cause>(i)};
  }
  return std::nullopt;
}

/// A retry that died between storing its result and removing the old one leaves two files.
void keep_newest(const Folder& folder, Listing& listing, bool tidy) {
  const auto age = [&](const StoredTask& task) {
    std::error_code ignored;
    return fs::last_write_time(folder.task_file(task), ignored);
  };
  std::size_t kept = 0;
  for (StoredTask task : listing) {
    if (kept == 0 || listing[kept - 1].id != task.id) {
      listing[kept++] = task;
      continue;
    }
    if (age(task) > age(listing[kept - 1])) std::swap(task, listing[kept - 1]);
    if (tidy && task.cause != listing[kept - 1].cause) ::unlink(folder.task_file(task).c_str());
  }
  listing.resize(kept);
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
    if (copy) std::ignore = set_aside(sweep_file(), "earlier");
    write_atomically(sweep_file(), manifest.sweep);
  }
  if (read_bytes(state_file("manifest")) != bytes) write_atomically(state_file("manifest"), bytes);
}

Listing Folder::list(bool tidy) const {
  Listing listing;
  const auto scan = [&](const Path& folder, std::string_view prefix) {
    for_each_name(folder, [&](std::string_view name) {
      if (tidy && is_temporary(name)) ::unlink((folder / name).c_str());
      if (prefix.empty() || !name.starts_with(prefix)) return;
      if (const auto task = parse_name(name)) listing.push_back(*task);
    });
  };
  if (tidy) {
    scan(root_, "");
    scan(root_ / "state", "");
  }
  for_each_name(root_ / "tasks", [&](std::string_view name) {
    if (name.size() == 2 && name != "..") scan(root_ / "tasks" / name, name);
  });
  std::sort(listing.begin(), listing.end());
  keep_newest(*this, listing, tidy);
  return listing;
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
  verify_task_file(read_bytes(path).value_or(""), task.id, path.string());
}

Record Folder::load(const StoredTask& task, Detail detail) const {
  Path path = task_file(task);
  auto bytes = read_bytes(path);
  // A retry may have replaced it since it was listed.
  for (std::size_t other = 0; !bytes && other < cause_infos.size(); ++other) {
    bytes = read_bytes(path = task_file({task.id, static_cast<Cause>(other)}));
  }
  if (!bytes) throw DamagedFile(printable(task_file(task).string()) + " has vanished");
  return decode_task_file(*bytes, task.id, path.string(), detail);
}

Path Folder::set_aside(const Path& file, std::string_view shelf) const {
  make_folder(root_ / shelf);
  for (int n = 1;; ++n) {
    // Not *.h5, so that a search for results does not find it.
    Path target = root_ / shelf / fmt::format("{}.{}", file.filename().string(), n);
    std::error_code error;
    if (fs::exists(target, error)) continue;
    fs::rename(file, target, error);
    if (error) throw file_error("move aside", file, error.value());
    return target;
  }
}

}  // namespace adsweep::store
