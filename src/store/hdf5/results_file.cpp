#include "results_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "adsweep/base/hash.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::store {
namespace {

using hdf5::check;
using hdf5::Handle;

/// The fields that make a RowKey.
struct StoredKey {
  std::string id, cause;
  Record record;
  std::int64_t row_crc = -1;
};

void visit_fields(StoredKey& stored, const auto& visitor) {
  Record& record = stored.record;
  visitor("id", stored.id);
  visitor("cause", stored.cause);
  for (const auto& info : tuning::setting_infos) visitor(info.key, record.settings.*info.member);
  visitor("revision", record.revision);
  visitor("failed_budgets", record.failed_budgets);
  visitor("version", record.provenance.version);
  visitor("tau0", record.tau0);
  visitor("w_th", record.result.row.w_th.value);
  visitor("checked_until_tau", record.result.row.checked_until_tau);
  visitor("row_crc", stored.row_crc);
}

RowKey key_of(const Record& record) {
  return {record.id,       record.result.row.cause, record.settings,
          record.revision, record.failed_budgets,   lacks_cross_check(record)};
}

void expect_crc(std::int64_t stored, std::int64_t found, std::int64_t position) {
  if (stored != -1 && stored != found) {
    throw hdf5::Error(fmt::format("the checksum of row {} does not match", position + 1));
  }
}

void read_at(int descriptor, std::span<char> bytes, std::uint64_t offset) {
  while (!bytes.empty()) {
    const ssize_t got = ::pread(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (got == 0) throw hdf5::Error("it is cut short");
    if (got < 0) throw hdf5::Error("a read failed", errno);
    bytes = bytes.subspan(got);
    offset += got;
  }
}

/// A new file may get the inode of an old one, but hardly its size and its time too.
bool is_same_file(const struct stat& a, const struct stat& b) {
  return a.st_ino == b.st_ino && a.st_size == b.st_size && a.st_mtim.tv_sec == b.st_mtim.tv_sec &&
         a.st_mtim.tv_nsec == b.st_mtim.tv_nsec;
}

}  // namespace

DamagedFile ResultsFile::damage(std::string_view why) const {
  return DamagedFile{fmt::format("{} is damaged: {}", printable(source_), why)};
}

template <class Call>
auto ResultsFile::guarded(const Call& call) {
  for (int attempt = 0;; ++attempt) {
    try {
      if (stale_) open_on_disk();
      if (replaced_) throw VanishedFile(source_);
      return call();
    } catch (const hdf5::Error& error) {
      if (may_pass(error.error_number, attempt)) {
        stale_ = true;
        continue;
      }
      if (error.error_number == ENOENT) throw VanishedFile(source_);
      if (error.error_number != 0) throw file_error("read", source_, error.error_number);
      if (file_ >= 0) throw damage(cut_short_ ? "it is cut short" : error.what());
      throw DamagedFile(
          fmt::format("{} is damaged, or no results file: {}", printable(source_), error.what()));
    }
  }
}

void ResultsFile::open_on_disk() {
  tables_ = {};
  file_ = Handle();
  file_ = Handle(H5Fopen(source_.c_str(), H5F_ACC_RDONLY, hdf5::access_for_reading()));
  if (H5Pget_driver(Handle(H5Fget_access_plist(file_))) == H5FD_SEC2) {
    void* handle = nullptr;
    check(H5Fget_vfd_handle(file_, H5P_DEFAULT, &handle));
    descriptor_ = *static_cast<int*>(handle);
    struct stat now {};
    if (::fstat(descriptor_, &now) != 0) throw hdf5::Error("a read failed", errno);
    if (!status_) status_ = now;
    replaced_ = !is_same_file(*status_, now);
    hsize_t due = 0;  // the larger of the file's size and the size that its superblock gives
    check(H5Fget_filesize(file_, &due));
    cut_short_ = std::cmp_less(now.st_size, due);
  }
  stale_ = false;
}

ResultsFile::ResultsFile(const Path& path) : source_(path.string()), stale_(true) {
  if (path.extension() == ".json" || path.extension() == ".csv") {
    throw InputError(printable(source_) +
                     " holds no results; give the folder that a sweep was run into");
  }
  check_version();
}

ResultsFile::ResultsFile(Handle file, std::string source)
    : source_(std::move(source)), file_(std::move(file)) {
  check_version();
}

void ResultsFile::check_version() {
  const auto version =
      guarded([&] { return hdf5::read_integer_attribute(file_, "format_version"); });
  if (!version) {
    throw DamagedFile(printable(source_) + " has no format_version, so adsweep did not write it");
  }
  if (*version > format_version) throw NewerFormat(source_, *version);
}

ResultsFile::Table& ResultsFile::open(std::size_t table) {
  static const Shape wanted;
  if (tables_[table].dataset >= 0) return tables_[table];
  Table opened;
  opened.dataset = Handle(H5Dopen2(file_, table_names[table], H5P_DEFAULT));
  opened.compound = Compound::stored(opened.dataset);
  opened.type = opened.compound.type();
  opened.places = opened.compound.locate(wanted.types[table]);
  opened.stride = opened.compound.size();
  opened.length = check(H5Sget_simple_extent_npoints(Handle(H5Dget_space(opened.dataset))));
  if (descriptor_ >= 0 && H5Tequal(opened.type, Handle(H5Dget_type(opened.dataset))) > 0) {
    opened.offset = H5Dget_offset(opened.dataset);
  }
  return tables_[table] = std::move(opened);
}

std::string ResultsFile::read_bytes(std::size_t table, std::int64_t first, std::int64_t count) {
  if (count == 0) return "";
  const Table& opened = open(table);
  if (first < 0 || count < 0 || count > opened.length - first) {
    throw hdf5::Error("a row points outside its table");
  }
  std::string bytes(count * opened.stride, '\0');
  // For the few elements of one task, H5Dread costs many times as much as the read itself.
  if (opened.offset != HADDR_UNDEF) {
    read_at(descriptor_, bytes, opened.offset + first * opened.stride);
  } else {
    // HDF5 would give zeros for what lies beyond a cut, which the checksums then refuse.
    const hdf5::Slice slice(opened.dataset, first, count);
    check(
        H5Dread(opened.dataset, opened.type, slice.memory, slice.file, H5P_DEFAULT, bytes.data()));
  }
  return bytes;
}

/// In a file that is cut short, a row counts only if the last element of each slice is there.
void ResultsFile::expect_whole(const StoredRow& row) {
  for (std::size_t i = 1; cut_short_ && i < table_names.size(); ++i) {
    if (row.count[i] > 0) read_bytes(i, row.start[i] + row.count[i] - 1, 1);
  }
}

std::int64_t ResultsFile::rows() {
  return guarded([&] { return open(rows_table).length; });
}

std::string ResultsFile::attribute(const char* name) {
  return guarded([&] { return hdf5::read_text_attribute(file_, name); });
}

void ResultsFile::for_each_key(const std::function<void(std::int64_t, const RowKey&)>& visit,
                               const std::function<void(const DamagedFile&)>& damaged) {
  constexpr std::int64_t rows_at_once = 256;
  const std::int64_t count = rows();
  if (cut_short_) {
    for (std::int64_t position = 0; position < count; ++position) {
      try {
        visit(position, key_of(read(position, Detail::row)));
      } catch (const VanishedFile&) {
        throw;
      } catch (const DamagedFile& damage) {
        damaged(damage);
      }
    }
    return;
  }
  const std::size_t stride = tables_[rows_table].stride;
  const auto places = tables_[rows_table].compound.locate(Compound::of<StoredKey>());
  StoredKey stored;
  for (std::int64_t position = 0; position < count;) {
    const std::string block = guarded(
        [&] { return read_bytes(rows_table, position, std::min(rows_at_once, count - position)); });
    for (std::size_t at = 0; at < block.size(); at += stride, ++position) {
      try {
        Compound::unpack(&block[at], places, stored);
        expect_crc(stored.row_crc, crc_of_row({&block[at], stride}), position);
        const auto id = sweep::parse_id(stored.id);
        if (!id) throw hdf5::Error("a row has no valid id");
        stored.record.id = *id;
        stored.record.result.row.cause = parse_cause(stored.cause);
      } catch (const hdf5::Error& error) {
        damaged(damage(error.what()));
        continue;
      }
      visit(position, key_of(stored.record));
    }
  }
}

Record ResultsFile::read(std::int64_t position, Detail detail) {
  return guarded([&] {
    const std::string packed = read_bytes(rows_table, position, 1);
    StoredRow row;
    Compound::unpack(packed.data(), tables_[rows_table].places, row);
    expect_crc(row.row_crc, crc_of_row(packed), position);
    expect_whole(row);
    const Extents start = row.start;
    const Extents count = row.count;
    const std::int64_t slices_crc = row.slices_crc;
    const std::string texts = read_bytes(texts_table, start[texts_table], count[texts_table]);
    expect_crc(row.texts_crc, crc(texts), position);
    restore_texts(row, texts);
    Record record = unflatten(std::move(row));
    if (detail == Detail::row) return record;
    std::int64_t sum = 0;
    visit_lists(record, [&](int table, auto& list) {
      const std::string slice = read_bytes(table, start[table], count[table]);
      sum = crc(slice, sum);
      list.resize(count[table]);
      for (std::size_t i = 0; i < list.size(); ++i) {
        Compound::unpack(&slice[i * tables_[table].stride], tables_[table].places, list[i]);
      }
    });
    expect_crc(slices_crc, sum, position);
    return record;
  });
}

std::uint64_t ResultsFile::read_back(const Extents& from, const Extents& to) {
  return guarded([&] {
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      sum = hash(read_bytes(i, from[i], to[i] - from[i]), sum);
    }
    return sum;
  });
}

}  // namespace adsweep::store
