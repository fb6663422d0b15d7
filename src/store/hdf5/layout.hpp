#pragma once

/// A task file and results.h5 have one layout: the table "rows", and further tables in which each
/// row owns a slice. To add one, extend table_names, visit_lists and TABLES in _files.py.

#include <array>
#include <map>

#include "adsweep/store/record.hpp"
#include "compound.hpp"

namespace adsweep::store {

inline constexpr std::array table_names{"rows",    "trials", "series", "horizon",
                                        "profile", "texts",  "probes", "surfaces"};
/// A file has the tables from "texts" on only if they are not empty.
inline constexpr std::size_t rows_table = 0, texts_table = 5;

/// A number of elements, or a position, in each table.
using Extents = std::array<std::int64_t, table_names.size()>;

/// Calls visitor(table, vector) for each list of a record. slices_crc covers them in this order.
void visit_lists(maybe_const<Record> auto& record, const auto& visitor) {
  visitor(1, record.result.trials);
  visitor(2, record.result.series);
  visitor(3, record.result.horizon);
  visitor(4, record.result.profile);
  visitor(6, record.result.probes);
  visitor(7, record.result.surfaces);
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
  /// CRC-32 of the row's slice of "texts", of its lists in turn, and of its own bytes before
  /// row_crc. A file that was rewritten without them is read unchecked.
  std::int64_t texts_crc = -1, slices_crc = -1, row_crc = -1;
};

/// The fields TABLE_start and TABLE_count, for the tables from `first` up to `last`.
void visit_slices(maybe_const<StoredRow> auto& row, std::size_t first, std::size_t last,
                  const auto& visitor) {
  static const auto names = [] {
    std::array<std::array<std::string, 2>, table_names.size()> pairs;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      pairs[i][0].append(table_names[i]).append("_start");
      pairs[i][1].append(table_names[i]).append("_count");
    }
    return pairs;
  }();
  for (std::size_t i = first; i < last; ++i) {
    visitor(names[i][0], row.start[i]);
    visitor(names[i][1], row.count[i]);
  }
}

void visit_fields(maybe_const<StoredRow> auto& row, const auto& visitor) {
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
  visit_slices(row, 1, texts_table, visitor);
  visitor("label", row.label);
  visitor("warning", row.warning);
  visitor("tau0", row.tau0);
  visitor("eps0", row.eps0);
  visit_added_fields(row.numbers, visitor);
  visitor("revision", row.revision);
  visitor("failed_budgets", row.failed_budgets);
  visit_slices(row, texts_table, table_names.size(), visitor);
  visitor("texts_crc", row.texts_crc);
  visitor("slices_crc", row.slices_crc);
  visitor("row_crc", row.row_crc);  // it must be last
}

StoredRow flatten(const Record& record);
/// The inverse of flatten. The record's lists are left empty.
Record unflatten(StoredRow row);
/// Throws hdf5::Error if there is no cause of this name.
tuning::Cause parse_cause(std::string_view name);

/// The types and lengths of the tables that will hold some records.
struct Shape {
  Shape();
  [[nodiscard]] std::uint64_t bytes(std::size_t table) const;

  std::array<Compound, table_names.size()> types;
  Extents lengths{};
};

/// Finds the shape that some records need.
///
/// Every row is as wide as the widest. So a text that is far longer than is usual in its column
/// goes to the table "texts", as "FIELD=TEXT" and a zero byte, and its cell only says so.
class Census {
 public:
  void include(const Record& record);

  /// The number of rows, and then the bytes of text in each of their fields.
  [[nodiscard]] std::vector<std::int64_t> totals() const;
  /// `file_totals` are the sums of totals() over all the records of the file.
  [[nodiscard]] Shape shape(const std::vector<std::int64_t>& file_totals) const;

 private:
  Shape shape_;
  /// For each field of a row, how many texts have each length.
  std::vector<std::map<std::size_t, std::int64_t>> text_lengths_{
      shape_.types[rows_table].members().size()};
};

/// Puts the long texts of a row back in place, given its slice of "texts".
void restore_texts(StoredRow& row, std::string_view texts);

/// The CRC-32 of the bytes, continued from the value `before`. It is used because Python's standard
/// library has it.
std::int64_t crc(std::string_view bytes, std::int64_t before = 0);
/// The CRC of a packed row, without its last field.
std::int64_t crc_of_row(std::string_view packed);

/// Consecutive elements of each table, packed.
struct Block {
  Extents from{}, to{};
  std::array<std::string, table_names.size()> bytes;
};

/// The elements of these records, which are to lie in the tables from `position` on.
Block pack(const Shape& shape, std::span<const Record> records, const Extents& position);

}  // namespace adsweep::store
