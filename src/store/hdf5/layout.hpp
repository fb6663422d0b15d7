#pragma once

/// A task file and results.h5 have one layout: the table "rows", and four tables in which each row
/// owns a slice.

#include <array>

#include "adsweep/store/record.hpp"
#include "compound.hpp"

namespace adsweep::store {

inline constexpr std::array<const char*, 5> table_names{"rows", "trials", "series", "horizon",
                                                        "profile"};

/// A number of elements, or a position, in each table.
using Extents = std::array<std::int64_t, table_names.size()>;

/// Calls visitor(table, vector) for the four lists of a result.
void visit_lists(maybe_const<tuning::Result> auto& result, const auto& visitor) {
  visitor(1, result.trials);
  visitor(2, result.series);
  visitor(3, result.horizon);
  visitor(4, result.profile);
}

/// An element of "rows".
struct StoredRow {
  std::string id, name, profile, parameters, lapse, u0_guess, status, cause, message;
  tuning::Row numbers;
  tuning::Settings settings;
  Provenance provenance;
  std::string label;  ///< for other programs; adsweep works it out afresh
  std::string warning;
  double tau0 = missing, eps0 = missing;
  std::int64_t revision = 0, failed_budgets = 0;
  Extents start{}, count{};
  /// CRC-32 of the row's four slices in turn, and of the row's own bytes before row_crc. A file
  /// that was rewritten without them is read unchecked.
  std::int64_t slices_crc = -1, row_crc = -1;
};

void visit_fields(maybe_const<StoredRow> auto& row, const auto& visitor) {
  constexpr std::array<std::array<const char*, 2>, 4> slice_names{
      {{"trials_start", "trials_count"},
       {"series_start", "series_count"},
       {"horizon_start", "horizon_count"},
       {"profile_start", "profile_count"}}};
  visitor("id", row.id);
  visitor("name", row.name);
  visitor("profile", row.profile);
  visitor("parameters", row.parameters);
  visitor("lapse", row.lapse);
  visitor("u0_guess", row.u0_guess);
  visitor("status", row.status);
  visitor("cause", row.cause);
  visitor("message", row.message);
  visit_fields(row.numbers, visitor);
  for (const auto& info : tuning::setting_infos) visitor(info.key, row.settings.*info.member);
  visitor("version", row.provenance.version);
  visitor("commit", row.provenance.commit);
  visitor("instruction_set", row.provenance.instruction_set);
  for (std::size_t i = 0; i < slice_names.size(); ++i) {
    visitor(slice_names[i][0], row.start[i + 1]);
    visitor(slice_names[i][1], row.count[i + 1]);
  }
  visitor("label", row.label);
  visitor("warning", row.warning);
  visitor("tau0", row.tau0);
  visitor("eps0", row.eps0);
  visit_added_fields(row.numbers, visitor);
  visitor("revision", row.revision);
  visitor("failed_budgets", row.failed_budgets);
  visitor("slices_crc", row.slices_crc);
  visitor("row_crc", row.row_crc);  // it must be last
}

StoredRow flatten(const Record& record);
/// The inverse of flatten. The record's trials, series, horizon and profile are left empty.
Record unflatten(StoredRow row);
/// Throws hdf5::Error if there is no cause of this name.
tuning::Cause parse_cause(std::string_view name);

/// The types and lengths of the tables that will hold some records.
struct Shape {
  Shape();
  void include(const Record& record);
  [[nodiscard]] std::uint64_t bytes() const;

  std::array<Compound, table_names.size()> types;
  Extents lengths{};
};

/// The CRC-32 of the bytes, continued from the value `before`. It is used because Python's standard
/// library has it.
std::int64_t crc(std::string_view bytes, std::int64_t before = 0);
/// The CRC of a packed row, without its last field.
std::int64_t crc_of_row(std::string_view packed);

/// Creates the tables of a new file at their full size, and the attributes that say what made it.
/// Returns the byte at which each table begins. Its packed elements belong there, side by side, so
/// the rest of the file is written without the HDF5 library.
Extents create_tables(hid_t file, const Shape& shape);

/// The elements of these records, for each table. `position` says where in the tables they will
/// lie, and is advanced.
std::array<std::string, table_names.size()> pack(const Shape& shape,
                                                 std::span<const Record> records,
                                                 Extents& position);

}  // namespace adsweep::store
