#include "layout.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "adsweep/base/hash.hpp"
#include "adsweep/base/version.hpp"

namespace adsweep::store {
namespace {

using hdf5::check;
using hdf5::Handle;

/// The spaces in memory and in the file of `count` elements from `first` on.
std::pair<Handle, Handle> select(hid_t dataset, hsize_t first, hsize_t count) {
  Handle memory(H5Screate_simple(1, &count, nullptr));
  Handle file(H5Dget_space(dataset));
  if (count == 0) {
    check(H5Sselect_none(file));
  } else {
    check(H5Sselect_hyperslab(file, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
  }
  return {std::move(memory), std::move(file)};
}

/// CRC-32, since Python has it built in.
std::int64_t crc(std::string_view bytes, std::int64_t before = 0) {
  return static_cast<std::int64_t>(
      crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::int64_t crc_of_row(std::string_view packed) {
  return crc(packed.substr(0, packed.size() - sizeof(StoredRow::row_crc)));
}

void expect_crc(std::int64_t stored, std::int64_t found, std::int64_t position) {
  if (stored != -1 && stored != found) {
    throw hdf5::Error(fmt::format("the checksum of row {} does not match", position + 1));
  }
}

}  // namespace

StoredRow flatten(const Record& record) {
  auto parameters = nlohmann::ordered_json::object();
  for (const auto& [name, value] : record.parameters) parameters[name] = value;
  const tuning::Row& row = record.result.row;
  return {sweep::to_string(record.id),
          record.name,
          record.profile,
          parameters.dump(),
          sweep::to_string(record.lapse),
          sweep::to_string(record.guess),
          std::string(name_of(row.status())),
          std::string(info_of(row.cause).name),
          row.message,
          row,
          record.settings,
          record.provenance,
          label(record),
          record.warning,
          record.tau0,
          record.eps0,
          record.revision,
          record.failed_budgets};
}

Record unflatten(const StoredRow& row) {
  const auto* cause = std::find_if(tuning::cause_infos.begin(), tuning::cause_infos.end(),
                                   [&](const auto& info) { return info.name == row.cause; });
  const auto id = sweep::parse_id(row.id);
  if (!id || cause == tuning::cause_infos.end() || name_of(cause->status) != row.status) {
    throw hdf5::Error("a row has no valid id or status");
  }
  try {
    Record record{*id,
                  row.name,
                  row.profile,
                  {},
                  sweep::parse_lapse(row.lapse),
                  sweep::parse_guess(row.u0_guess),
                  row.settings,
                  row.provenance,
                  {row.numbers, {}, {}, {}, {}},
                  row.warning,
                  row.tau0,
                  row.eps0,
                  row.revision,
                  row.failed_budgets};
    record.result.row.cause = static_cast<tuning::Cause>(cause - tuning::cause_infos.begin());
    record.result.row.message = row.message;
    const auto parameters = nlohmann::ordered_json::parse(row.parameters);
    for (const auto& [name, value] : parameters.items()) {
      record.parameters.emplace_back(name, value.get<double>());
    }
    return record;
  } catch (const std::exception&) {
    throw hdf5::Error("a row has no valid task");
  }
}

Shape::Shape() {
  types[0] = Compound::of<StoredRow>();
  const tuning::Result empty;
  visit_lists(empty, [&]<class T>(int table, const std::vector<T>& /*unused*/) {
    types[table] = Compound::of<T>();
  });
}

void Shape::include(const Record& record) {
  types[0].widen(flatten(record));
  ++lengths[0];
  visit_lists(record.result, [&](int table, const auto& list) {
    for (const auto& element : list) types[table].widen(element);
    lengths[table] += std::ssize(list);
  });
}

std::uint64_t Shape::bytes() const {
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < types.size(); ++i) total += types[i].size() * lengths[i];
  return total;
}

Tables::Tables(hid_t file, const Shape& shape) : file_(file) {
  hdf5::write_attribute(file, "format_version", format_version);
  hdf5::write_attribute(file, "program", "adsweep");
  hdf5::write_attribute(file, "version", std::string(version()));
  hdf5::write_attribute(file, "commit", std::string(commit()));
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(creation, false));
  check(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  for (std::size_t i = 0; i < tables_.size(); ++i) {
    const auto length = static_cast<hsize_t>(shape.lengths[i]);
    const Handle space(H5Screate_simple(1, &length, nullptr));
    Handle type = shape.types[i].type();
    Handle dataset(
        H5Dcreate2(file, table_names[i], type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
    tables_[i] = {std::move(dataset), std::move(type), shape.types[i], shape.lengths[i]};
  }
}

Tables::Tables(hid_t file, const std::string& source) : file_(file) {
  const auto version = hdf5::read_integer_attribute(file, "format_version");
  if (!version) throw hdf5::Error("it has no format_version, so adsweep did not write it");
  if (*version > format_version) throw NewerFormat(source, *version);
}

Tables::Table& Tables::open(std::size_t table) {
  Table& opened = tables_[table];
  if (opened.dataset < 0) {
    Handle dataset(H5Dopen2(file_, table_names[table], H5P_DEFAULT));
    Compound compound = Compound::stored(dataset);
    const auto length = check(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset))));
    opened = {std::move(dataset), compound.type(), compound, length};
  }
  return opened;
}

std::int64_t Tables::rows() { return open(0).length; }

std::uint64_t Tables::write(std::span<const Record> records, Extents& position, hid_t transfer) {
  const Extents first = position;
  std::array<std::string, table_names.size()> bytes;
  for (const Record& record : records) {
    StoredRow row = flatten(record);
    row.start = position;
    row.slices_crc = 0;
    visit_lists(record.result, [&](int table, const auto& list) {
      const std::size_t before = bytes[table].size();
      for (const auto& element : list) tables_[table].compound.pack(element, bytes[table]);
      row.slices_crc = crc(std::string_view(bytes[table]).substr(before), row.slices_crc);
      position[table] += row.count[table] = std::ssize(list);
    });
    std::string unsealed;
    tables_[0].compound.pack(row, unsealed);
    row.row_crc = crc_of_row(unsealed);
    tables_[0].compound.pack(row, bytes[0]);
    ++position[0];
  }
  std::uint64_t sum = 0;
  std::exception_ptr failure;
  for (std::size_t i = 0; i < tables_.size(); ++i) {
    sum = hash(bytes[i], sum);
    if (tables_[i].length == 0) continue;  // a collective write to an empty dataset fails
    try {
      const auto [memory, file] = select(tables_[i].dataset, first[i], position[i] - first[i]);
      check(H5Dwrite(tables_[i].dataset, tables_[i].type, memory, file, transfer, bytes[i].data()));
    } catch (const hdf5::Error&) {
      failure = std::current_exception();  // the other ranks wait in the calls that follow
    }
  }
  if (failure) std::rethrow_exception(failure);
  return sum;
}

std::string Tables::read_bytes(std::size_t table, std::int64_t first, std::int64_t count) {
  if (count == 0) return "";
  const Table& opened = open(table);
  if (first < 0 || count < 0 || count > opened.length - first) {
    throw hdf5::Error("a row points outside its table");
  }
  std::string bytes(count * opened.compound.size(), '\0');
  const auto [memory, file] = select(opened.dataset, first, count);
  check(H5Dread(opened.dataset, opened.type, memory, file, H5P_DEFAULT, bytes.data()));
  return bytes;
}

std::uint64_t Tables::read_back(const Extents& from, const Extents& to) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < tables_.size(); ++i)
    sum = hash(read_bytes(i, from[i], to[i] - from[i]), sum);
  return sum;
}

std::vector<Record> Tables::read(std::int64_t first, std::int64_t count, Detail detail) {
  std::vector<Record> records;
  if (count == 0) return records;
  const std::string packed = read_bytes(0, first, count);
  const std::size_t size = open(0).compound.size();
  for (const StoredRow& row : open(0).compound.unpack<StoredRow>(packed)) {
    const std::int64_t position = first + std::ssize(records);
    expect_crc(row.row_crc,
               crc_of_row(std::string_view(packed).substr(records.size() * size, size)), position);
    Record& record = records.emplace_back(unflatten(row));
    if (detail == Detail::row) continue;
    std::int64_t sum = 0;
    visit_lists(record.result, [&]<class T>(int table, std::vector<T>& list) {
      if (row.count[table] == 0) return;
      const std::string slice = read_bytes(table, row.start[table], row.count[table]);
      sum = crc(slice, sum);
      list = open(table).compound.template unpack<T>(slice);
    });
    expect_crc(row.slices_crc, sum, position);
  }
  return records;
}

}  // namespace adsweep::store
