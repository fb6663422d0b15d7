#include "layout.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "adsweep/base/version.hpp"

namespace adsweep::store {

using hdf5::check;
using hdf5::Handle;

std::int64_t crc(std::string_view bytes, std::int64_t before) {
  return static_cast<std::int64_t>(
      crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::int64_t crc_of_row(std::string_view packed) {
  return crc(packed.substr(0, packed.size() - sizeof(StoredRow::row_crc)));
}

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

tuning::Cause parse_cause(std::string_view name) {
  const auto* info = std::find_if(tuning::cause_infos.begin(), tuning::cause_infos.end(),
                                  [&](const auto& each) { return each.name == name; });
  if (info == tuning::cause_infos.end()) throw hdf5::Error("a row has no valid cause");
  return static_cast<tuning::Cause>(info - tuning::cause_infos.begin());
}

Record unflatten(StoredRow row) {
  row.numbers.cause = parse_cause(row.cause);
  row.numbers.message = std::move(row.message);
  const auto id = sweep::parse_id(row.id);
  if (!id || name_of(row.numbers.status()) != row.status) {
    throw hdf5::Error("a row has no valid id or status");
  }
  try {
    Record record{*id,
                  std::move(row.name),
                  std::move(row.profile),
                  {},
                  sweep::parse_lapse(row.lapse),
                  sweep::parse_guess(row.u0_guess),
                  row.settings,
                  std::move(row.provenance),
                  {},
                  std::move(row.warning),
                  row.tau0,
                  row.eps0,
                  row.revision,
                  row.failed_budgets};
    record.result.row = std::move(row.numbers);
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

Extents create_tables(hid_t file, const Shape& shape) {
  hdf5::write_attribute(file, "format_version", format_version);
  hdf5::write_attribute(file, "program", "adsweep");
  hdf5::write_attribute(file, "version", std::string(version()));
  hdf5::write_attribute(file, "commit", std::string(commit()));
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(creation, false));
  check(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  check(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  Extents offsets{};
  for (std::size_t i = 0; i < table_names.size(); ++i) {
    const auto length = static_cast<hsize_t>(shape.lengths[i]);
    const Handle space(H5Screate_simple(1, &length, nullptr));
    Handle dataset(H5Dcreate2(file, table_names[i], shape.types[i].type(), space, H5P_DEFAULT,
                              creation, H5P_DEFAULT));
    if (length > 0) offsets[i] = check(static_cast<std::int64_t>(H5Dget_offset(dataset)));
    dataset.close();
  }
  return offsets;
}

std::array<std::string, table_names.size()> pack(const Shape& shape,
                                                 std::span<const Record> records,
                                                 Extents& position) {
  std::array<std::string, table_names.size()> bytes;
  for (const Record& record : records) {
    StoredRow row = flatten(record);
    row.start = position;
    row.slices_crc = 0;
    visit_lists(record.result, [&](int table, const auto& list) {
      const std::size_t before = bytes[table].size();
      shape.types[table].pack(std::span(list), bytes[table]);
      row.slices_crc = crc(std::string_view(bytes[table]).substr(before), row.slices_crc);
      position[table] += row.count[table] = std::ssize(list);
    });
    const std::size_t before = bytes[0].size();
    shape.types[0].pack(std::span<const StoredRow>(&row, 1), bytes[0]);
    row.row_crc = crc_of_row(std::string_view(bytes[0]).substr(before));
    std::memcpy(&bytes[0][bytes[0].size() - sizeof row.row_crc], &row.row_crc, sizeof row.row_crc);
    ++position[0];
  }
  return bytes;
}

}  // namespace adsweep::store
