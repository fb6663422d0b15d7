#include "adsweep/table/rows.hpp"

#include <cstring>
#include <memory>

#include "adsweep/store/fields.hpp"

namespace adsweep::table {
namespace {

/// Calls visitor(field) for every field of a record but its lists. The number of parameters comes
/// first, through `count`, so that a reader can make room for them.
void visit_row(store::maybe_const<Record> auto& record, const auto& count, const auto& visitor) {
  count(record.parameters);
  for (auto& parameter : record.parameters) {
    visitor(parameter.first);
    visitor(parameter.second);
  }
  const auto each = [&](auto&... fields) { (visitor(fields), ...); };
  auto& row = record.result.row;
  each(record.id, record.name, record.profile, record.lapse, record.guess, record.settings,
       record.provenance.version, record.provenance.commit, record.provenance.instruction_set,
       record.warning, record.tau0, record.eps0, record.revision, record.failed_budgets, row.cause,
       row.message);
  const auto named = [&](std::string_view /*name*/, auto& field) { visitor(field); };
  store::visit_fields(row, named);
  tuning::visit_added_columns(row, named);
}

}  // namespace

Rows Rows::subset(std::vector<std::size_t> places) const {
  const auto shared = std::make_shared<const std::vector<std::size_t>>(std::move(places));
  Rows rows(shared->size(),
            [shared, all = at_](std::size_t index) { return all(shared->at(index)); });
  rows.unit_fm = unit_fm;
  return rows;
}

std::string PackedRows::pack(const Record& record) {
  std::string bytes;
  const auto append = [&]<class T>(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  visit_row(
      record, [&](const auto& list) { append(static_cast<std::uint32_t>(list.size())); },
      [&]<class T>(const T& field) {
        if constexpr (std::is_same_v<T, std::string>) {
          auto found = text_numbers_.find(field);
          if (found == text_numbers_.end()) {
            const auto number = static_cast<std::uint32_t>(texts_.size());
            found = text_numbers_.emplace(texts_.emplace_back(field), number).first;
          }
          append(found->second);
        } else {
          append(field);
        }
      });
  bytes.shrink_to_fit();
  return bytes;
}

Record PackedRows::at(std::size_t index) const {
  const char* next = rows_.at(index).data();
  const auto take = [&](auto& value) {
    std::memcpy(static_cast<void*>(&value), next, sizeof value);
    next += sizeof value;
  };
  const auto take_number = [&] {
    std::uint32_t number = 0;
    take(number);
    return number;
  };
  Record record;
  visit_row(
      record, [&](auto& list) { list.resize(take_number()); },
      [&]<class T>(T& field) {
        if constexpr (std::is_same_v<T, std::string>) {
          field = texts_[take_number()];
        } else {
          take(field);
        }
      });
  return record;
}

}  // namespace adsweep::table
